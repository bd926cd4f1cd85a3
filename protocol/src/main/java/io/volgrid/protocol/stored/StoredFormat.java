package io.volgrid.protocol.stored;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.protocol.binary.Cbor;
import io.volgrid.protocol.binary.Compression;
import io.volgrid.protocol.binary.StoredFormatException;
import java.util.Map;

/** Names each stored record with its version. A changed record gets a new name, and the old one stays readable. */
public final class StoredFormat {
    private static final Map<String, Class<?>> TYPES = Map.of(
            "owned/1", MarketEvent.Owned.class,
            "appended/1", MarketEvent.Appended.class,
            "ledger/1", LedgerSnapshot.class,
            "checkpoint/1", Checkpoint.class,
            "index/1", IndexSpec.class);

    private StoredFormat() {}

    public static String nameOf(Object record) {
        return TYPES.entrySet().stream()
                .filter(entry -> entry.getValue() == record.getClass())
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(record.getClass() + " has no stored format"))
                .getKey();
    }

    public static byte[] write(Object record) {
        byte[] bytes = Cbor.PLAIN.write(record);
        // An event's ticks are deflated already.
        return record instanceof MarketEvent ? bytes : Compression.pack(bytes);
    }

    public static Object read(String name, byte[] bytes) {
        Class<?> type = TYPES.get(name);
        if (type == null) {
            throw StoredFormatException.unknown("a record of format " + name);
        }
        return Cbor.PLAIN.read(MarketEvent.class.isAssignableFrom(type) ? bytes : Compression.unpack(bytes), type);
    }
}

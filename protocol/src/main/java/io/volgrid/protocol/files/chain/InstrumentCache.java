package io.volgrid.protocol.files.chain;

import io.volgrid.protocol.files.rows.Rows;
import io.volgrid.protocol.venue.QuotedInstrument;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Looks up a recently seen instrument by the bytes of its name, so that a row needs no new string. */
final class InstrumentCache {
    private static final int SLOTS = 1 << 14;

    private final @Nullable Slot[] slots = new Slot[SLOTS];
    private int generation;

    @SuppressWarnings("ArrayRecordComponent") // never compared, and never leaves this class
    private record Slot(byte[] name, QuotedInstrument instrument, int generation) {}

    @Nullable
    QuotedInstrument get(Rows row, int column) {
        Slot slot = row.isEmpty(column) ? null : slots[slotOf(row, column)];
        if (slot == null || slot.generation() != generation) {
            return null;
        }
        byte[] name = slot.name();
        return Arrays.equals(name, 0, name.length, row.bytes(), row.start(column), row.end(column))
                ? slot.instrument()
                : null;
    }

    void put(Rows row, int column, QuotedInstrument instrument) {
        byte[] name = Arrays.copyOfRange(row.bytes(), row.start(column), row.end(column));
        slots[slotOf(row, column)] = new Slot(name, instrument, generation);
    }

    void clear() {
        generation++;
    }

    private static int slotOf(Rows row, int column) {
        int hash = 0;
        for (int i = row.start(column); i < row.end(column); i++) {
            hash = 31 * hash + row.bytes()[i];
        }
        return (hash ^ (hash >>> 15)) & (SLOTS - 1);
    }
}

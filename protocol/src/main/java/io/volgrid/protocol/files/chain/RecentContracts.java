package io.volgrid.protocol.files.chain;

import io.volgrid.protocol.files.rows.Rows;
import io.volgrid.protocol.files.source.FileInstrument;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds the contract of a name met lately from its cell's bytes, which spares each row a string and its hash. */
final class RecentContracts {
    private static final int SLOTS = 1 << 14;

    private final @Nullable Slot[] slots = new Slot[SLOTS];
    private int generation;

    @SuppressWarnings("ArrayRecordComponent") // never compared, and never leaves this class
    private record Slot(byte[] name, FileInstrument contract, int generation) {}

    @Nullable
    FileInstrument get(Rows row, int column) {
        Slot slot = row.isEmpty(column) ? null : slots[slotOf(row, column)];
        if (slot == null || slot.generation() != generation) {
            return null;
        }
        byte[] name = slot.name();
        return Arrays.equals(name, 0, name.length, row.bytes, row.starts[column], row.ends[column])
                ? slot.contract()
                : null;
    }

    void put(Rows row, int column, FileInstrument contract) {
        byte[] name = Arrays.copyOfRange(row.bytes, row.starts[column], row.ends[column]);
        slots[slotOf(row, column)] = new Slot(name, contract, generation);
    }

    void clear() {
        generation++;
    }

    private static int slotOf(Rows row, int column) {
        int hash = 0;
        for (int i = row.starts[column]; i < row.ends[column]; i++) {
            hash = 31 * hash + row.bytes[i];
        }
        return (hash ^ (hash >>> 15)) & (SLOTS - 1);
    }
}

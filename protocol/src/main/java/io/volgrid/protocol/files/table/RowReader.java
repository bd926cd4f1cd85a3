package io.volgrid.protocol.files.table;

import io.volgrid.protocol.files.source.ReadContext;

/** Turns a table's current row into ticks. Rows come in time order. */
public interface RowReader {
    interface Factory {
        RowReader create(Cells cells, Layout layout, ReadContext context);
    }

    void read(long timeMillis);

    /** Emits any ticks that were held back to wait for the next row. */
    default void end() {}
}

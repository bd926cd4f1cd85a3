package io.volgrid.protocol.files.table;

/** Turns a table's current row into ticks. Rows come in time order. */
public interface RowReader {
    void read(long timeMillis);

    /** Gives out what was held back for a row that never came. */
    default void end() {}
}

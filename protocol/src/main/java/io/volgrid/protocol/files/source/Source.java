package io.volgrid.protocol.files.source;

import java.io.IOException;

/** The reader of one open file. It adds the ticks that it reads to its {@link ReadContext}. */
public interface Source {
    enum Kind {
        /** Prices. A sample is checked for the right currency before the first tick is returned. */
        PRICES,
        /** Prices on a pipe, never read ahead: the writer may be waiting for each line to be processed. */
        LIVE_PRICES,
        /** Daily rates, which neither start nor extend a series of values. */
        RATES,
        /** A list of instruments, which gives ticks only if no file has prices. */
        LISTING
    }

    /** Reads one row, line or frame; false at the end. May be called again after it has refused a row. */
    boolean read() throws IOException;

    default Kind kind() {
        return Kind.PRICES;
    }

    /** Releases resources other than the input stream. */
    default void close() throws IOException {}
}

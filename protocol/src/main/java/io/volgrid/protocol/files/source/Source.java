package io.volgrid.protocol.files.source;

import java.io.IOException;

/** One open file in one format. It hands its ticks to its {@link ReadContext}. */
public interface Source {
    /** What a file is for. */
    enum Kind {
        /** Prices, which are looked over before the first is given out. */
        PRICES,
        /** Prices whose writer may be waiting for each line to be taken. */
        LIVE_PRICES,
        /** Daily rates, which neither start nor prolong a series. */
        RATES,
        /** Instruments, which give ticks of their own only when no file has prices. */
        LISTING
    }

    /** Reads a row, line or frame. False at the end. After a refusal of one row it can go on with the next. */
    boolean read() throws IOException;

    default Kind kind() {
        return Kind.PRICES;
    }

    /** Frees what the source holds besides its input. */
    default void close() throws IOException {}
}

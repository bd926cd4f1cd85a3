package io.volgrid.protocol.files.input;

/** Hears what a reader assumed or passed over. Each message is fit to show as it stands. */
public interface ReadListener {
    ReadListener SILENT = message -> {};

    /** An assumption, one of the first few bad rows that were skipped, or at the end a count of skipped rows. */
    void warning(String message);

    /** At the end of a file, how many bad rows it had that were skipped. Not called for none. */
    default void skippedBad(String file, long rows) {
        warning(file + ": skipped " + rows + (rows == 1 ? " bad row" : " bad rows"));
    }
}

package io.volgrid.protocol.files.input;

/** Receives a reader's warnings about what it assumed or left out. Each message is ready to show to the user. */
public interface ReadListener {
    ReadListener SILENT = message -> {};

    /** Reports an assumption, one of the first few bad rows skipped, or a final count of rows left out. */
    void warning(String message);

    /** Reports, at the end of a file, how many bad rows were skipped. Not called if there were none. */
    default void skippedBad(String file, long rows) {
        warning(file + ": skipped " + rows + (rows == 1 ? " bad row" : " bad rows"));
    }
}

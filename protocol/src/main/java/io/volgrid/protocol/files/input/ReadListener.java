package io.volgrid.protocol.files.input;

/** Receives a reader's warnings about what it assumed or left out. Each message is ready to show to the user. */
public interface ReadListener {
    ReadListener SILENT = message -> {};

    /** Reports an assumption, one of the first few bad rows skipped, or a final count of rows left out. */
    void warning(String message);
}

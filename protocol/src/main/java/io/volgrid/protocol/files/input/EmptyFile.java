package io.volgrid.protocol.files.input;

import java.io.IOException;

/** A file with no rows. Archives hold one for each day without data, so it may be tolerated among other files. */
public final class EmptyFile extends IOException {

    public EmptyFile(String cause) {
        super(cause);
    }
}

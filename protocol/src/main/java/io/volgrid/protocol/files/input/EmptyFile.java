package io.volgrid.protocol.files.input;

import java.io.IOException;

/** A file with no rows. An archive has one for each day with no data, so among others it may be let pass. */
public final class EmptyFile extends IOException {
    private static final long serialVersionUID = 1L;

    public EmptyFile(String cause) {
        super(cause);
    }
}

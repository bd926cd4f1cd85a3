package io.volgrid.protocol.files;

import java.io.IOException;

/** A file with no rows. An archive has one for each day with no data, so among others it may be let pass. */
final class EmptyFile extends IOException {
    private static final long serialVersionUID = 1L;

    EmptyFile(String cause) {
        super(cause);
    }
}

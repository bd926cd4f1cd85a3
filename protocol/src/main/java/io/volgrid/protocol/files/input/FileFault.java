package io.volgrid.protocol.files.input;

import io.volgrid.calculators.model.BadInputException;

/** A fault of a whole file, or of how it is being read. Skipping rows does not get past it. */
public final class FileFault extends BadInputException {
    private static final long serialVersionUID = 1L;

    public FileFault(String message) {
        super(message);
    }

    @Override
    public FileFault at(String place) {
        return new FileFault(place + ": " + getMessage());
    }
}

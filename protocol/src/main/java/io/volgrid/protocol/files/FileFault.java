package io.volgrid.protocol.files;

import io.volgrid.calculators.model.BadInputException;

/** A fault of a whole file, or of how it is being read. Skipping rows does not get past it. */
final class FileFault extends BadInputException {
    private static final long serialVersionUID = 1L;

    FileFault(String message) {
        super(message);
    }

    @Override
    public FileFault at(String place) {
        return new FileFault(place + ": " + getMessage());
    }
}

package io.volgrid.protocol.files.input;

import io.volgrid.calculators.model.BadInputException;

/** An error in a whole file, or in the options for reading it. {@code --skip-bad} does not skip it. */
public final class FileFault extends BadInputException {

    public FileFault(String message) {
        super(message);
    }

    @Override
    public FileFault at(String place) {
        return new FileFault(place + ": " + getMessage());
    }
}

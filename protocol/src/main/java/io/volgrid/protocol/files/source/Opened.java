package io.volgrid.protocol.files.source;

import io.volgrid.protocol.files.input.InputFile;
import io.volgrid.protocol.files.input.TextInput;
import java.io.IOException;

/** A file whose text is ready to be read, and how much memory sorting it may take. */
public record Opened(InputFile file, TextInput text, ReadContext context, long sortMemoryBytes) {
    public static final int HEAD_BYTES = 1 << 18;

    /** Peeks at enough of the text to recognise its format. */
    public String head() throws IOException {
        return text.peek(HEAD_BYTES);
    }
}

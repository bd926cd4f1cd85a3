package io.volgrid.protocol.files.source;

import io.volgrid.protocol.files.input.InputFile;
import io.volgrid.protocol.files.input.TextInput;

/** A file whose text is ready to be read, and how much memory sorting it may take. */
public record Opened(InputFile file, TextInput text, ReadContext intake, long sortMemoryBytes) {}

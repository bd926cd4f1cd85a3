package io.volgrid.protocol.files;

/** A file whose text is ready to be read, and how much memory sorting it may take. */
record Opened(InputFile file, TextInput text, Intake intake, long sortMemoryBytes) {}

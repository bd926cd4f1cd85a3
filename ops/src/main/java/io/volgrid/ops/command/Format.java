package io.volgrid.ops.command;

/** The values of {@code --format}. */
public enum Format {
    TABLE,
    JSON,
    CSV
}

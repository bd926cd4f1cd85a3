package io.volgrid.ops.command;

/** What {@code --format} chooses. */
public enum Format {
    TABLE,
    JSON,
    CSV
}

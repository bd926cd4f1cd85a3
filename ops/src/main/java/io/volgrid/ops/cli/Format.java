package io.volgrid.ops.cli;

/** What {@code --format} chooses. */
enum Format {
    TABLE,
    JSON,
    CSV
}

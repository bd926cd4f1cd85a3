package io.volgrid.protocol.files.table;

import io.volgrid.protocol.Limits;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.rows.Rows;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An open table, with its cursor before the first row.
 *
 * @param names the header, which for a JSON table grows as rows are read
 * @param above the row above the header
 * @param below the first row
 * @param reopener reads the same rows from a new stream; null if that is not possible
 */
record Table(
        Rows rows,
        List<String> names,
        List<String> above,
        List<String> below,
        Dialect dialect,
        @Nullable Opener reopener) {
    interface Opener {
        Rows open(InputStream in) throws IOException;
    }

    Cells cells(Rows cursor, Limits limits) {
        return new Cells(cursor, new Header(names), dialect, limits);
    }

    Layout layout(ReadOptions options) {
        return new Layout(new Header(names), above, below, options.columns());
    }
}

package io.volgrid.protocol.files.table;

import io.volgrid.protocol.Limits;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.rows.Rows;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A table as it was opened, with its cursor ahead of the first row.
 *
 * @param names the header. A JSON table's grows while it is read
 * @param above the row above the header
 * @param below the first row
 * @param again opens the same rows afresh; null where that cannot be done
 */
record Table(
        Rows rows,
        List<String> names,
        List<String> above,
        List<String> below,
        Dialect dialect,
        @Nullable Opener again) {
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

package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.protocol.files.input.EmptyFile;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.input.InputFile;
import io.volgrid.protocol.files.input.TextInput;
import io.volgrid.protocol.files.rows.Rows;
import io.volgrid.protocol.files.rows.SortedRows;
import io.volgrid.protocol.files.source.Opened;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.source.Source;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Gives a table's rows to their reader in time order.
 *
 * <p>Nothing may be given out before the order is known. So a large file is first skimmed, reading its times alone,
 * and then streams. Once the skim meets a row out of order, and for pipes and small files, the rows are sorted.
 */
final class TimedTable implements Source {
    private static final long SMALL_FILE_BYTES = 1 << 20;

    private final Table table;
    private final InputFile file;
    private final ReadContext context;
    private final RowReader.Factory readers;
    private final long memoryBytes;
    private final int timeColumn;
    private final int dateColumn;
    private final boolean isSmall;
    private Cells cells;
    private @Nullable RowReader reader;
    private long latestMillis;
    private boolean hasRows;

    TimedTable(Table table, Opened opened, RowReader.Factory readers) {
        this.table = table;
        this.readers = readers;
        file = opened.file();
        context = opened.context();
        memoryBytes = opened.sortMemoryBytes();
        isSmall = !opened.text().isCompressed() && file.sizeBytes() <= SMALL_FILE_BYTES;
        Layout layout = table.layout(context.options());
        timeColumn = layout.column(Role.TIME);
        dateColumn = layout.column(Role.DATE);
        cells = table.cells(table.rows(), context.limits());
    }

    @Override
    public boolean read() throws IOException {
        if (reader == null) {
            reader = start();
        }
        if (!next(cells.rows())) {
            if (!hasRows) {
                throw new EmptyFile("there is a header, but no rows");
            }
            reader.end();
            return false;
        }
        long timeMillis = timeMillis(cells);
        if (timeMillis < latestMillis) {
            throw new FileFault("the file changed while it was being read: try again");
        }
        latestMillis = timeMillis;
        reader.read(timeMillis);
        return true;
    }

    @Override
    public void close() throws IOException {
        cells.rows().close();
    }

    private RowReader start() throws IOException {
        Table.Opener again = table.again();
        if (again != null) {
            // A fault of the header is reported before a long file is read for nothing.
            RowReader streaming = readers.create(cells, table.layout(context.options()), context);
            if (timeColumn < 0 || (file.canReopen() && !isSmall && isInOrder(again))) {
                return streaming;
            }
        }
        Cells unsorted = cells;
        SortedRows sorted = new SortedRows(memoryBytes);
        cells = table.cells(sorted, context.limits());
        for (boolean more = true; more; ) {
            try {
                more = next(unsorted.rows());
                if (more) {
                    sorted.add(timeMillis(unsorted), unsorted.rows());
                }
            } catch (BadInputException e) {
                skipOrThrow(e);
                context.refuse(e, context.line());
            }
        }
        sorted.sort();
        cells = table.cells(sorted, context.limits());
        context.setLine(0);
        return readers.create(cells, table.layout(context.options()), context);
    }

    private boolean isInOrder(Table.Opener again) throws IOException {
        Boolean inOrder = file.inOrder();
        if (inOrder == null) {
            try (TextInput text = file.open(false)) {
                inOrder = skim(table.cells(again.open(text), context.limits()));
            }
            file.setInOrder(inOrder);
        }
        return inOrder;
    }

    private boolean skim(Cells skimmed) throws IOException {
        long previousMillis = 0;
        while (true) {
            try {
                if (!next(skimmed.rows())) {
                    return true;
                }
                long timeMillis = timeMillis(skimmed);
                if (timeMillis < previousMillis) {
                    return false;
                }
                previousMillis = timeMillis;
            } catch (BadInputException e) {
                skipOrThrow(e);
            }
        }
    }

    private void skipOrThrow(BadInputException fault) {
        hasRows = true;
        if (!context.canSkip(fault)) {
            throw fault;
        }
    }

    private boolean next(Rows rows) throws IOException {
        boolean more = false;
        try {
            more = rows.next();
            return more;
        } finally {
            hasRows |= more;
            context.setLine(rows.line());
        }
    }

    private long timeMillis(Cells row) {
        return timeColumn < 0
                ? Objects.requireNonNullElse(context.options().atMillis(), 0L)
                : row.timeMillis(timeColumn, dateColumn);
    }
}

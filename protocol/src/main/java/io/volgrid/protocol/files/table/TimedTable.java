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
 * Passes a table's rows to their reader in time order.
 *
 * <p>No row can be passed on before the order is known. So the times of a large file are scanned first, and if they are
 * in order the file is streamed. Unordered files, small files and pipes are sorted.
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
        Table.Opener reopener = table.reopener();
        if (reopener != null) {
            // Create the reader first, so that a bad header is reported before a long file is scanned.
            RowReader streaming = readers.create(cells, table.layout(context.options()), context);
            if (timeColumn < 0 || (file.canReopen() && !isSmall && isInOrder(reopener))) {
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
                hasRows = true;
                context.skipOrThrow(e);
            }
        }
        sorted.sort();
        cells = table.cells(sorted, context.limits());
        context.setLine(0);
        return readers.create(cells, table.layout(context.options()), context);
    }

    private boolean isInOrder(Table.Opener reopener) throws IOException {
        Boolean inOrder = file.inOrder();
        if (inOrder == null) {
            try (TextInput text = file.open(false)) {
                inOrder = scanTimes(table.cells(reopener.open(text), context.limits()));
            }
            file.setInOrder(inOrder);
        }
        return inOrder;
    }

    private boolean scanTimes(Cells scanned) throws IOException {
        long previousMillis = 0;
        while (true) {
            try {
                if (!next(scanned.rows())) {
                    return true;
                }
                long timeMillis = timeMillis(scanned);
                if (timeMillis < previousMillis) {
                    return false;
                }
                previousMillis = timeMillis;
            } catch (BadInputException e) {
                // A skipped row is counted later, when the file is streamed.
                hasRows = true;
                if (!context.canSkip(e)) {
                    throw e;
                }
            }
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

package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.rows.Rows;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.source.Source;
import java.io.IOException;
import java.util.Comparator;
import java.util.function.Consumer;

/** Reads a small table (rates, or a list of instruments) whole when opened, and sorts its ticks by time. */
final class WholeTable implements Source {
    private static final int MAX_TICKS = 150_000;

    private final Kind kind;

    WholeTable(Table table, ReadContext context, Kind kind, Consumer<Cells> reader) throws IOException {
        this.kind = kind;
        Rows rows = table.rows();
        Cells cells = table.cells(rows, context.limits());
        boolean hasRows = false;
        for (boolean more = true; more; ) {
            try {
                more = rows.next();
                context.setLine(rows.line());
                if (more) {
                    hasRows = true;
                    if (cells.header().size() < table.names().size()) {
                        cells = table.cells(rows, context.limits());
                    }
                    reader.accept(cells);
                }
            } catch (BadInputException e) {
                context.setLine(rows.line());
                context.skipOrThrow(e);
            }
            if (context.entries().size() > MAX_TICKS) {
                throw new FileFault("the list has more than the limit of " + MAX_TICKS + " entries");
            }
        }
        context.setLine(0);
        if (!hasRows || (kind == Kind.RATES && context.entries().isEmpty())) {
            throw new FileFault(hasRows ? "no row holds SOFR or a Treasury yield" : "there is a header, but no rows");
        }
        context.entries().sort(Comparator.comparingLong(entry -> entry.tick().timeMillis()));
    }

    @Override
    public boolean read() {
        return false;
    }

    @Override
    public Kind kind() {
        return kind;
    }
}

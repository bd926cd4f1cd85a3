package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.rows.Rows;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.source.Source;
import java.io.IOException;
import java.util.Comparator;

/** A small table that is read at once, and whose ticks are then put in time order: rates, or a list of instruments. */
public final class WholeTable implements Source {
    private static final int MAX_TICKS = 150_000;

    private final Kind kind;

    public interface Reader {
        void read(Cells row);
    }

    public WholeTable(Table table, ReadContext intake, Kind kind, Reader reader) throws IOException {
        this.kind = kind;
        Rows rows = table.rows();
        Cells cells = table.cells(rows, intake.options.limits());
        boolean hasRows = false;
        for (boolean more = true; more; ) {
            try {
                more = rows.next();
                intake.line = rows.line;
                if (more) {
                    hasRows = true;
                    if (cells.header.size() < table.names().size()) {
                        cells = table.cells(rows, intake.options.limits());
                    }
                    reader.read(cells);
                }
            } catch (BadInputException e) {
                intake.line = rows.line;
                if (!intake.canSkip(e)) {
                    throw e;
                }
                intake.refuse(e, rows.line);
            }
            if (intake.entries.size() > MAX_TICKS) {
                throw new FileFault("the list has more than the limit of " + MAX_TICKS + " entries");
            }
        }
        intake.line = 0;
        if (!hasRows || (kind == Kind.RATES && intake.entries.isEmpty())) {
            throw new FileFault(hasRows ? "no row holds SOFR or a Treasury yield" : "there is a header, but no rows");
        }
        intake.entries.sort(Comparator.comparingLong(entry -> entry.tick().timeMillis()));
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

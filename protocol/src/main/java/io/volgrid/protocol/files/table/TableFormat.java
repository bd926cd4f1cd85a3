package io.volgrid.protocol.files.table;

import io.volgrid.protocol.files.source.Opened;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.source.Source;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** A kind of table, whether it comes as CSV or JSON: how to recognise it by its header, and how to read it. */
public record TableFormat(Predicate<Header> recogniser, Opener opener) {
    interface Opener {
        Source open(Table table, Opened opened) throws IOException;
    }

    /** A table of prices, whose rows are passed to the reader in time order. */
    public static TableFormat timed(Predicate<Header> recogniser, RowReader.Factory readers) {
        return new TableFormat(recogniser, (table, opened) -> new TimedTable(table, opened, readers));
    }

    /** A small table that is read whole when it is opened. */
    public static TableFormat whole(
            Predicate<Header> recogniser, Source.Kind kind, Function<ReadContext, Consumer<Cells>> readers) {
        return new TableFormat(
                recogniser,
                (table, opened) -> new WholeTable(table, opened.context(), kind, readers.apply(opened.context())));
    }
}

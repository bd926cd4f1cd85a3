package io.volgrid.protocol.files;

import io.volgrid.calculators.model.Spelling;
import java.util.LinkedHashSet;
import java.util.Set;

/** Reads Tardis's incremental_book_L2. The rows that arrived together are one update, and give one book. */
final class TardisBookRows implements RowReader {
    private static final String CHANNEL = "incremental_book_L2";

    private final Cells cells;
    private final Intake intake;
    private final RowNames names;
    private final DepthBooks books;
    private final Set<DepthBooks.Book> changed = new LinkedHashSet<>();
    private final int symbol;
    private final int arrival;
    private final int isSnapshot;
    private final int side;
    private final int price;
    private final int amount;
    private String updateArrival = "";
    private long updateMillis;

    TardisBookRows(Cells cells, Layout layout, Intake intake) {
        this.cells = cells;
        this.intake = intake;
        names = new RowNames(cells, layout, intake);
        books = new DepthBooks(intake.options.limits());
        symbol = cells.header.find("symbol");
        arrival = cells.header.find("localtimestamp");
        isSnapshot = cells.header.find("issnapshot");
        side = cells.header.find("side");
        price = cells.header.find("price");
        amount = cells.header.find("amount");
    }

    static boolean recognises(Header header) {
        return header.hasAll("symbol", "localtimestamp", "issnapshot", "side", "price", "amount");
    }

    @Override
    public void read(long timeMillis) {
        Contract contract = names.find(symbol, null, timeMillis);
        if (contract == null) {
            intake.passOver(Contracts.NO_USE);
            return;
        }
        String sideText = cells.text(side);
        boolean isBid = sideText.equalsIgnoreCase("bid");
        if (!isBid && !sideText.equalsIgnoreCase("ask")) {
            throw cells.fault(side, "must be bid or ask, but is '" + Spelling.shorten(sideText) + "'");
        }
        double levelPrice = cells.price(price);
        double levelAmount = cells.price(amount);
        boolean inSnapshot = cells.trueOrFalse(isSnapshot);
        if (!cells.text(arrival).equals(updateArrival)) {
            end();
            updateArrival = cells.text(arrival);
        }
        DepthBooks.Book book = books.of(contract, CHANNEL, timeMillis);
        if (!inSnapshot && !book.inSync) {
            intake.passOver("of changes from before a book's first snapshot");
            return;
        }
        // The rows of one snapshot share their arrival. A quiet book may have no change between two snapshots.
        if (inSnapshot && !updateArrival.equals(book.updateId)) {
            book.clear();
        }
        book.updateId = inSnapshot ? updateArrival : null;
        book.inSync = true;
        updateMillis = timeMillis;
        book.set(isBid, levelPrice, levelAmount);
        changed.add(book);
    }

    @Override
    public void end() {
        changed.forEach(book -> intake.add(book.tick(updateMillis), book.contract));
        changed.clear();
    }
}

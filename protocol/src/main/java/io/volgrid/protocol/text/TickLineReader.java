package io.volgrid.protocol.text;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.Limits;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads tick lines one by one. It can continue after a bad line, except after a {@link LimitException}. */
public final class TickLineReader {
    private final LineSplitter lines;
    private final JsonText json;
    private final TickLineParser parser;
    private @Nullable MarketId market;

    /** {@code venue} gives a bare expiry date its hour, and {@code asset} is for lines that name none. */
    public TickLineReader(InputStream in, Limits limits, String venue, @Nullable String asset) {
        lines = new LineSplitter(in, limits.lineBytes());
        json = new JsonText(limits);
        parser = new TickLineParser(limits, venue, asset);
    }

    /**
     * The next tick, or null at the end.
     *
     * @throws BadInputException starting "line N: ", and naming the field and the cause
     */
    public @Nullable Tick next() throws IOException {
        try {
            return nextUnplaced();
        } catch (BadInputException e) {
            throw e.atLine(lines.number());
        }
    }

    /** Like {@link #next}, but without "line N: " in errors, for a caller that adds the location itself. */
    public @Nullable Tick nextUnplaced() throws IOException {
        if (!lines.next()) {
            return null;
        }
        JsonFields fields = json.object(lines);
        market = parser.market(fields);
        return parser.tick(fields, market);
    }

    /** The line of the last tick returned, from 1. */
    public long lineNumber() {
        return lines.number();
    }

    /** The market named on the line of the last tick returned, or null. */
    public @Nullable MarketId market() {
        return market;
    }
}

package io.volgrid.protocol.text;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.Limits;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads tick lines one by one. After a refusal of one line, other than a {@link LimitException}, it can go on. */
public final class TickLineReader {
    private final LineSplitter lines;
    private final JsonText json;
    private final TickLineParser decoder;
    private @Nullable MarketId market;

    TickLineReader(InputStream in, Limits limits, String venue, @Nullable String asset) {
        lines = new LineSplitter(in, limits.lineBytes());
        json = new JsonText(limits);
        decoder = new TickLineParser(limits, venue, asset);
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

    /** The same, for a caller that puts its own words for the place in front of a refusal. */
    public @Nullable Tick nextUnplaced() throws IOException {
        if (!lines.next()) {
            return null;
        }
        JsonFields fields = json.object(lines);
        market = decoder.market(fields);
        return decoder.tick(fields, market);
    }

    /** The line of the tick just returned, from 1. */
    public long lineNumber() {
        return lines.number();
    }

    /** The market that the tick just returned names, if it names one. */
    public @Nullable MarketId market() {
        return market;
    }
}

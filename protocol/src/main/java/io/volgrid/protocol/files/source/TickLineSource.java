package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.text.TickLineReader;
import io.volgrid.protocol.text.TickLines;
import io.volgrid.protocol.venue.QuotedInstrument;
import io.volgrid.protocol.venue.SizeUnit;
import java.io.IOException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads tick lines, in file order. */
public final class TickLineSource implements Source {
    private static final Pattern FIRST_NAME = Pattern.compile("\"instrument\"\\s*:\\s*\"([^\"]{1,100})\"");

    private final ReadContext context;
    private final Kind kind;
    private final FileInstruments instruments;
    private final String venue;
    private final TickLineReader reader;

    private TickLineSource(Opened opened, String head) {
        context = opened.context();
        kind = opened.file().canReopen() ? Kind.PRICES : Kind.LIVE_PRICES;
        instruments = new FileInstruments(context);
        Matcher name = FIRST_NAME.matcher(head);
        venue = instruments.venue(name.find() ? InstrumentNames.venueOf(name.group(1)) : null);
        reader = new TickLineReader(
                opened.text(), context.limits(), venue, context.options().asset());
    }

    /** A source for the file if it holds tick lines, else null. */
    public static @Nullable Source tryOpen(Opened opened, String start) throws IOException {
        if (!start.startsWith("{")) {
            return null;
        }
        // On a pipe, try the first line alone: the writer may be waiting for it to be processed.
        if (!opened.file().canReopen() && isTickLines(start)) {
            return new TickLineSource(opened, start);
        }
        String head = opened.head().stripLeading();
        return isTickLines(head) ? new TickLineSource(opened, head) : null;
    }

    @Override
    public boolean read() throws IOException {
        Tick tick;
        try {
            tick = reader.nextUnplaced();
        } finally {
            context.setLine(reader.lineNumber());
        }
        if (tick == null) {
            return false;
        }
        MarketId market = reader.market();
        Tick plain = tick.unpinned();
        Tick.OnInstrument priced = plain.priced();
        if (priced != null) {
            QuotedInstrument instrument = lookUp(priced.instrument(), market, tick.dueMillis());
            boolean fits = instrument != null && (market == null || market.equals(instrument.market()));
            context.entries()
                    .add(new Entry(
                            tick,
                            instrument != null && market == null ? instrument.market() : market,
                            instrument != null && fits ? instrument.definition() : null,
                            context.line()));
            return true;
        }
        if (plain instanceof Tick.OnAsset about && market == null) {
            market = instruments.market(venue, about.asset());
        }
        if (plain instanceof Tick.Definition listed && market != null) {
            instruments.remember(
                    listed.instrument().name(), new QuotedInstrument(listed.instrument(), market, SizeUnit.COIN));
        }
        context.add(tick, market);
        return true;
    }

    @Override
    public Kind kind() {
        return kind;
    }

    private @Nullable QuotedInstrument lookUp(String name, @Nullable MarketId market, long timeMillis) {
        QuotedInstrument known = instruments.known(name);
        if (known != null) {
            // An earlier line's "market" does not apply to this line, unless only that market defines the name.
            boolean isOtherVenue = market == null && !known.market().venue().equals(venue);
            return isOtherVenue
                    ? Objects.requireNonNullElse(instruments.named(name, venue, false, timeMillis), known)
                    : known;
        }
        boolean isElsewhere = market != null && !market.venue().equals(instruments.venue(market.venue()));
        return isElsewhere ? null : instruments.named(name, market == null ? venue : market.venue(), false, timeMillis);
    }

    /** The rows of a JSON table may have a "type" too, but it is call or put. */
    private static boolean isTickLines(String head) {
        int key = head.indexOf("\"type\"");
        if (key < 0) {
            return false;
        }
        Matcher type = Pattern.compile("\"type\"\\s*:\\s*\"([^\"]{0,40})\"").matcher(head);
        if (type.find(key) && TickLines.TYPES.contains(type.group(1))) {
            return true;
        }
        return head.contains("\"time\"")
                && !Pattern.compile("(?i)\"(?:strike|strike_price|channel|call|put|c|p)\"")
                        .matcher(head)
                        .find();
    }
}

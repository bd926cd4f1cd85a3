package io.volgrid.protocol.text;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.model.Warning;
import io.volgrid.calculators.venue.Venues;
import io.volgrid.protocol.Limits;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Builds a tick from a line's fields. */
final class TickLineParser {
    private final Limits limits;
    private final String venue;
    private final @Nullable String asset;
    private @Nullable String lastMarketName;
    private @Nullable MarketId lastMarket;

    TickLineParser(Limits limits, String venue, @Nullable String asset) {
        this.limits = limits;
        this.venue = venue;
        this.asset = asset;
    }

    @Nullable
    MarketId market(JsonFields line) {
        String name = line.textOrNull("market");
        if (name == null) {
            return null;
        }
        if (!name.equals(lastMarketName)) {
            lastMarket = JsonFields.inField("market", () -> MarketId.parse(name));
            lastMarketName = name;
        }
        return lastMarket;
    }

    Tick tick(JsonFields line, @Nullable MarketId market) {
        String type = line.text("type");
        long time = line.timeMillis("time");
        Tick tick = switch (type) {
            case "quote" -> quote(line, time);
            case "book" -> new Tick.Book(time, line.text("instrument"), book(line));
            case "trade" -> trade(line, time);
            case "last" -> new Tick.Last(time, line.text("instrument"), line.number("price"));
            case "spot" -> new Tick.Spot(time, asset(line, market), line.number("price"));
            case "forward" -> new Tick.Forward(time, asset(line, market), expiry(line, market), line.number("price"));
            case "rate" -> new Tick.Rate(time, asset(line, market), expiry(line, market), line.number("rate"));
            case "supply" -> new Tick.Supply(time, asset(line, market), line.number("coins"));
            case "instrument" -> new Tick.Definition(time, instrument(line, market));
            case "rates" -> rates(line, time);
            case "feed" -> new Tick.Feed(time, choice(line, "state", Tick.Feed.State.values()));
            case "settings" -> new Tick.Settings(time, settings(line));
            case "member" -> member(line, time);
            case "memory" -> memory(line, time);
            case "last_value" -> new Tick.LastValue(time, line.text("index"), reading(line));
            case "clock" -> new Tick.Clock(time);
            default -> throw Spelling.unknown("type", type, TickLines.TYPES).atField("type");
        };
        return line.has("cut") && !(tick instanceof Tick.Clock) ? new Tick.Pinned(line.timeMillis("cut"), tick) : tick;
    }

    private static Tick quote(JsonFields line, long time) {
        return new Tick.Quote(
                time,
                line.text("instrument"),
                line.number("bid", 0),
                line.number("bid_size", Levels.NO_SIZE),
                line.number("ask", 0),
                line.number("ask_size", Levels.NO_SIZE));
    }

    private OrderBook book(JsonFields line) {
        return new OrderBook(line.levels("bids", limits.levelsPerSide()), line.levels("asks", limits.levelsPerSide()));
    }

    private static Tick trade(JsonFields line, long time) {
        return new Tick.Trade(
                time,
                line.text("instrument"),
                line.number("price"),
                line.number("size", Levels.NO_SIZE),
                line.textOrNull("id"),
                line.flag("block"),
                line.flag("combo"));
    }

    private static Tick rates(JsonFields line, long time) {
        SortedMap<String, Double> treasury = new TreeMap<>();
        if (line.has("treasury")) {
            JsonFields yields = line.object("treasury");
            yields.names().forEach(tenor -> treasury.put(tenor.toUpperCase(Locale.ROOT), yields.number(tenor)));
        }
        return new Tick.Rates(time, line.numberOrNull("sofr"), treasury);
    }

    private static Tick member(JsonFields line, long time) {
        String reason = line.textOrNull("reason");
        return new Tick.Member(
                time,
                line.text("index"),
                line.numberOrNull("raw"),
                line.numberOrNull("market_cap_usd"),
                reason == null ? null : JsonFields.inField("reason", () -> Reason.ofCode(reason)),
                line.objects("warnings", TickLineParser::warning));
    }

    private static Tick memory(JsonFields line, long time) {
        return new Tick.Memory(
                time,
                line.text("index"),
                line.text("method"),
                line.wholeNumber("revision"),
                line.timeMillis("expiry"),
                line.numbers("numbers"));
    }

    private static Reading reading(JsonFields line) {
        SortedMap<String, Double> figures = new TreeMap<>();
        if (line.has("figures")) {
            JsonFields given = line.object("figures");
            given.names().forEach(name -> figures.put(name, given.number(name)));
        }
        return new Reading(
                line.number("raw"),
                null,
                line.objects("terms", TickLineParser::term),
                figures,
                line.objects("members", TickLineParser::weightedMember),
                line.objects("warnings", TickLineParser::warning));
    }

    private static Term term(JsonFields term) {
        boolean isSkewness = term.has("skewness");
        return new Term(
                term.timeMillis("expiry"),
                term.number("years"),
                term.number("forward"),
                term.numberOrNull("atm"),
                term.wholeNumber("strikes"),
                term.number("lowest"),
                term.number("highest"),
                isSkewness ? Term.Measure.SKEWNESS : Term.Measure.VARIANCE,
                term.number(isSkewness ? "skewness" : "variance"));
    }

    private static Reading.Member weightedMember(JsonFields member) {
        return new Reading.Member(
                member.text("index"), member.number("raw"), member.number("market_cap_usd"), member.number("weight"));
    }

    private static Warning warning(JsonFields warning) {
        return new Warning(
                warning.text("code"),
                warning.text("message"),
                warning.textOrNull("instrument"),
                warning.has("expiry") ? Long.valueOf(warning.timeMillis("expiry")) : null,
                warning.numberOrNull("strike"),
                warning.numberOrNull("points"),
                warning.has("time") ? Long.valueOf(warning.timeMillis("time")) : null);
    }

    private Instrument instrument(JsonFields line, @Nullable MarketId market) {
        String name = line.text("instrument");
        Instrument named = InstrumentNames.parse(name);
        Instrument.Kind kind =
                named == null || line.has("kind") ? choice(line, "kind", Instrument.Kind.values()) : named.kind();
        double strike = named != null || kind == Instrument.Kind.FUTURE
                ? line.number("strike", named == null ? 0 : named.strike())
                : line.number("strike");
        Instrument.Currency quotedIn = named == null ? Instrument.Currency.USD : named.quotedIn();
        return new Instrument(
                name,
                named == null || line.has("asset") ? asset(line, market) : named.asset(),
                kind,
                named == null || line.has("expiry") ? expiry(line, market) : named.expiryMillis(),
                kind == Instrument.Kind.FUTURE ? 0 : strike,
                line.has("quoted_in") ? choice(line, "quoted_in", Instrument.Currency.values()) : quotedIn,
                line.textOrNull("underlying"),
                line.has("monthly") ? Boolean.valueOf(line.flag("monthly")) : null);
    }

    private String asset(JsonFields line, @Nullable MarketId market) {
        String implied = market == null ? asset : market.asset();
        if (implied != null && !line.has("asset")) {
            return implied;
        }
        String given = line.text("asset").strip().toLowerCase(Locale.ROOT);
        boolean isName = !given.isEmpty() && given.length() <= 32;
        for (int i = 0; isName && i < given.length(); i++) {
            char c = given.charAt(i);
            isName = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_';
        }
        if (!isName) {
            throw BadInputException.inField("asset", "must have 1 to 32 letters, digits or underscores");
        }
        return given;
    }

    private long expiry(JsonFields line, @Nullable MarketId market) {
        long millis = line.timeMillis("expiry");
        if (millis % Millis.DAY != 0 || !Times.isBareDate(line.text("expiry").strip())) {
            return millis;
        }
        String where = market == null ? venue : market.venue();
        Long atVenue = Venues.named(where).expiryMillis(LocalDate.ofEpochDay(millis / Millis.DAY));
        if (atVenue == null) {
            throw BadInputException.inField(
                    "expiry", "is a bare date, and the hour of expiry on '" + where + "' is not known: add the time");
        }
        return atVenue;
    }

    private static MarketSettings settings(JsonFields line) {
        List<IndexSpec> indices = new ArrayList<>();
        for (Object item : line.list("indices")) {
            JsonFields index = JsonFields.asObject("indices", item);
            String every = index.text("every");
            indices.add(new IndexSpec(
                    index.textOrNull("id"),
                    index.text("method"),
                    index.wholeNumber("revision"),
                    index.wholeNumber("tenor_days"),
                    JsonFields.inField("every", () -> Durations.parseMillis(every)),
                    parameters(index)));
        }
        return new MarketSettings(indices, parameters(line));
    }

    private static Parameters parameters(JsonFields owner) {
        SortedMap<String, String> values = new TreeMap<>();
        if (owner.has("parameters")) {
            JsonFields given = owner.object("parameters");
            given.names().forEach(name -> values.put(name, given.text(name)));
        }
        return new Parameters(values);
    }

    private static <E extends Enum<E>> E choice(JsonFields line, String field, E[] choices) {
        String text = line.text(field);
        for (E choice : choices) {
            if (choice.name().equalsIgnoreCase(text)) {
                return choice;
            }
        }
        throw BadInputException.inField(
                field,
                "must be one of " + Arrays.toString(choices).toLowerCase(Locale.ROOT) + ", but is '"
                        + Spelling.shorten(text) + "'");
    }
}

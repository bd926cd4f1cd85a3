package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.venue.Venues;
import io.volgrid.protocol.venue.QuotedInstrument;
import io.volgrid.protocol.venue.SizeUnit;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The instruments that one file has named so far. Each is defined by a tick, once, unless its name says it all. */
public final class FileInstruments {
    public static final String UNNAMED_ASSET = "unnamed";
    public static final String NO_USE = "of perpetuals, combos and other instruments that no index reads";

    private final ReadContext context;
    private final Map<String, QuotedInstrument> byKey = new HashMap<>();
    private final Map<String, MarketId> markets = new HashMap<>();

    public FileInstruments(ReadContext context) {
        this.context = context;
    }

    /** The user's venue, else the one that the file shows, else the default. */
    public String venue(@Nullable String shown) {
        String given = context.options().venue();
        return given != null ? given : Objects.requireNonNullElse(shown, MarketId.DEFAULT_VENUE);
    }

    public MarketId market(@Nullable String shownVenue, String asset) {
        String venue = venue(shownVenue);
        makeRoom(markets);
        return markets.computeIfAbsent(venue + "-" + asset, unused -> new MarketId(venue, asset));
    }

    public @Nullable QuotedInstrument known(String key) {
        return byKey.get(key);
    }

    /**
     * The contract that a name spells out, or null for a name of another form.
     *
     * @param venueUnits whether sizes are as the venue sends them, and not in coin
     */
    public @Nullable QuotedInstrument named(
            String name, @Nullable String shownVenue, boolean venueUnits, long timeMillis) {
        QuotedInstrument known = byKey.get(name);
        if (known != null && (shownVenue == null || known.market().venue().equals(venue(shownVenue)))) {
            return known;
        }
        Instrument named = InstrumentNames.parse(name);
        if (named == null) {
            return null;
        }
        // Only OKX's names have a currency between two dashes.
        boolean isOkx = name.toUpperCase(Locale.ROOT).contains("-USD");
        MarketId market = market(shownVenue == null && isOkx ? "okx" : shownVenue, named.asset());
        Instrument instrument = quotedAsTold(named, Venues.named(market.venue()).quotedIn(named));
        QuotedInstrument quoted =
                new QuotedInstrument(instrument, market, venueUnits ? unit(named, isOkx) : SizeUnit.COIN);
        if (!instrument.equals(named)) {
            context.add(new Tick.Definition(timeMillis, instrument), market);
        }
        return remember(name, quoted);
    }

    /** Defines an instrument whose name does not say it all. */
    public QuotedInstrument define(String key, Instrument instrument, @Nullable String shownVenue, long timeMillis) {
        Instrument told = quotedAsTold(instrument, instrument.quotedIn());
        QuotedInstrument quoted = new QuotedInstrument(told, market(shownVenue, told.asset()), SizeUnit.COIN);
        context.add(new Tick.Definition(timeMillis, told), quoted.market());
        return remember(key, quoted);
    }

    QuotedInstrument remember(String key, QuotedInstrument quoted) {
        makeRoom(byKey);
        byKey.put(key, quoted);
        return quoted;
    }

    /** Years of rolls must not fill the heap. What is still live is met, and defined, again. */
    private void makeRoom(Map<String, ?> cache) {
        if (cache.size() > 2L * context.limits().instrumentsPerMarket()) {
            cache.clear();
        }
    }

    private Instrument quotedAsTold(Instrument instrument, Instrument.Currency usual) {
        if (instrument.kind() == Instrument.Kind.FUTURE) {
            return instrument;
        }
        return new Instrument(
                instrument.name(),
                instrument.asset(),
                instrument.kind(),
                instrument.expiryMillis(),
                instrument.strike(),
                Objects.requireNonNullElse(context.options().quotedIn(), usual),
                instrument.underlying(),
                instrument.monthly());
    }

    private SizeUnit unit(Instrument instrument, boolean isOkx) {
        if (!isOkx) {
            return SizeUnit.onDeribit(instrument);
        }
        SizeUnit listed = context.catalog().unit(instrument);
        if (listed != null) {
            return listed;
        }
        boolean isFuture = instrument.kind() == Instrument.Kind.FUTURE;
        Double usual = isFuture ? null : Map.of("btc", 0.01, "eth", 0.1).get(instrument.asset());
        context.warnOnce("OKX counts sizes in contracts, so they are "
                + (usual == null ? "left out" : "taken as " + usual + " " + instrument.asset() + " each")
                + ": add OKX's list of instruments to the files for their true size");
        return usual == null ? SizeUnit.UNKNOWN : new SizeUnit(usual, false);
    }
}

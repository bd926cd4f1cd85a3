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

/** Caches the instruments that one file has named, and emits a definition tick for each that needs one. */
public final class FileInstruments {
    public static final String UNNAMED_ASSET = "unnamed";
    public static final String NO_USE = "of perpetuals, combos and other instruments that no index reads";

    private final ReadContext context;
    private final Map<String, QuotedInstrument> byKey = new HashMap<>();
    private final Map<String, MarketId> markets = new HashMap<>();

    public FileInstruments(ReadContext context) {
        this.context = context;
    }

    /** The venue from the options, else from the file, else the default. */
    public String venue(@Nullable String fileVenue) {
        String given = context.options().venue();
        return given != null ? given : Objects.requireNonNullElse(fileVenue, MarketId.DEFAULT_VENUE);
    }

    public MarketId market(@Nullable String fileVenue, String asset) {
        String venue = venue(fileVenue);
        clearIfFull(markets);
        return markets.computeIfAbsent(venue + "-" + asset, unused -> new MarketId(venue, asset));
    }

    public @Nullable QuotedInstrument known(String key) {
        return byKey.get(key);
    }

    /**
     * The instrument with a Deribit or OKX name, or null for any other name.
     *
     * @param venueUnits true if the file's sizes are in the venue's own unit, false if they are in coin
     */
    public @Nullable QuotedInstrument named(
            String name, @Nullable String fileVenue, boolean venueUnits, long timeMillis) {
        QuotedInstrument known = byKey.get(name);
        if (known != null && (fileVenue == null || known.market().venue().equals(venue(fileVenue)))) {
            return known;
        }
        Instrument named = InstrumentNames.parse(name);
        if (named == null) {
            return null;
        }
        // Only OKX's names have a currency between two dashes.
        boolean isOkx = name.toUpperCase(Locale.ROOT).contains("-USD");
        MarketId market = market(fileVenue == null && isOkx ? "okx" : fileVenue, named.asset());
        Instrument instrument =
                withQuoteCurrency(named, Venues.named(market.venue()).quotedIn(named));
        QuotedInstrument quoted =
                new QuotedInstrument(instrument, market, venueUnits ? unit(named, isOkx) : SizeUnit.COIN);
        if (!instrument.equals(named)) {
            context.add(new Tick.Definition(timeMillis, instrument), market);
        }
        return remember(name, quoted);
    }

    /** Defines an instrument that cannot be parsed from its name, and caches it under the key. */
    public QuotedInstrument define(String key, Instrument instrument, @Nullable String fileVenue, long timeMillis) {
        Instrument defined = withQuoteCurrency(instrument, instrument.quotedIn());
        QuotedInstrument quoted = new QuotedInstrument(defined, market(fileVenue, defined.asset()), SizeUnit.COIN);
        context.add(new Tick.Definition(timeMillis, defined), quoted.market());
        return remember(key, quoted);
    }

    QuotedInstrument remember(String key, QuotedInstrument quoted) {
        clearIfFull(byKey);
        byKey.put(key, quoted);
        return quoted;
    }

    /** Bounds memory over years of data. An instrument that is still live is defined again when next seen. */
    private void clearIfFull(Map<String, ?> cache) {
        if (cache.size() > 2L * context.limits().instrumentsPerMarket()) {
            cache.clear();
        }
    }

    private Instrument withQuoteCurrency(Instrument instrument, Instrument.Currency assumed) {
        if (instrument.kind() == Instrument.Kind.FUTURE) {
            return instrument;
        }
        return new Instrument(
                instrument.name(),
                instrument.asset(),
                instrument.kind(),
                instrument.expiryMillis(),
                instrument.strike(),
                Objects.requireNonNullElse(context.options().quotedIn(), assumed),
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
        Double assumed = isFuture ? null : Map.of("btc", 0.01, "eth", 0.1).get(instrument.asset());
        context.warnOnce("OKX counts sizes in contracts, so they are "
                + (assumed == null ? "left out" : "taken as " + assumed + " " + instrument.asset() + " each")
                + ": add OKX's list of instruments to the files for their true size");
        return assumed == null ? SizeUnit.UNKNOWN : new SizeUnit(assumed, false);
    }
}

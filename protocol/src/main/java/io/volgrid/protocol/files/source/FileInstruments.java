package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The instruments that one file has named so far. Each is defined by a tick, once, unless its name says it all. */
public final class FileInstruments {
    public static final String UNNAMED_ASSET = "unnamed";
    public static final String NO_USE = "of perpetuals, combos and other instruments that no index reads";

    private static final Map<String, String> VENUE_NAMES =
            Map.of("okex", "okx", "xcme", "cme", "glbx", "cme", "globex", "cme");
    private static final Set<String> CURRENCIES = Set.of("usd", "usdc", "usdt", "eur");

    private final ReadContext intake;
    private final Map<String, FileInstrument> byKey = new HashMap<>();
    private final Map<String, MarketId> markets = new HashMap<>();

    public FileInstruments(ReadContext intake) {
        this.intake = intake;
    }

    /** The venue that a file's own word for it stands for, such as Tardis's "okex-options". */
    public static @Nullable String venueIn(String text) {
        String word = leadingWord(text, true);
        return word == null ? null : VENUE_NAMES.getOrDefault(word, word);
    }

    /** The asset that a text such as "BTC", "ETH-USD" or "SOL_USDC-PERPETUAL" starts with. */
    public static @Nullable String assetIn(String text) {
        String word = leadingWord(text, false);
        if (word == null || CURRENCIES.contains(word)) {
            return null;
        }
        String asset = word.replaceFirst("(?<=..)usd[ct]?$", "");
        return asset.equals("xbt") ? "btc" : asset;
    }

    /** The user's venue, else the one that the file shows, else the default. */
    public String venue(@Nullable String shown) {
        String given = intake.options.venue();
        return given != null ? given : Objects.requireNonNullElse(shown, MarketId.DEFAULT_VENUE);
    }

    public MarketId market(@Nullable String shownVenue, String asset) {
        String venue = venue(shownVenue);
        makeRoom(markets);
        return markets.computeIfAbsent(venue + "-" + asset, unused -> new MarketId(venue, asset));
    }

    public @Nullable FileInstrument known(String key) {
        return byKey.get(key);
    }

    /**
     * The contract that a name spells out, or null for a name of another form.
     *
     * @param venueUnits whether sizes are as the venue sends them, and not in coin
     */
    public @Nullable FileInstrument named(
            String name, @Nullable String shownVenue, boolean venueUnits, long timeMillis) {
        FileInstrument known = byKey.get(name);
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
        Instrument.Currency quotedIn = market.venue().equals("bybit") ? Instrument.Currency.USD : named.quotedIn();
        Instrument instrument = quotedAsTold(named, quotedIn);
        FileInstrument contract =
                new FileInstrument(instrument, market, venueUnits ? unit(named, isOkx) : FileInstrument.Unit.COIN);
        if (!instrument.equals(named)) {
            intake.add(new Tick.Definition(timeMillis, instrument), market);
        }
        return remember(name, contract);
    }

    /** Defines an instrument whose name does not say it all. */
    public FileInstrument define(String key, Instrument instrument, @Nullable String shownVenue, long timeMillis) {
        Instrument told = quotedAsTold(instrument, instrument.quotedIn());
        FileInstrument contract = new FileInstrument(told, market(shownVenue, told.asset()), FileInstrument.Unit.COIN);
        intake.add(new Tick.Definition(timeMillis, told), contract.market());
        return remember(key, contract);
    }

    FileInstrument remember(String key, FileInstrument contract) {
        makeRoom(byKey);
        byKey.put(key, contract);
        return contract;
    }

    /** Years of rolls must not fill the heap. What is still live is met, and defined, again. */
    private void makeRoom(Map<String, ?> cache) {
        if (cache.size() > 2L * intake.options.limits().instrumentsPerMarket()) {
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
                Objects.requireNonNullElse(intake.options.quotedIn(), usual),
                instrument.underlying(),
                instrument.monthly());
    }

    private FileInstrument.Unit unit(Instrument instrument, boolean isOkx) {
        boolean isFuture = instrument.kind() == Instrument.Kind.FUTURE;
        if (!isOkx) {
            return isFuture && !instrument.name().contains("_") ? FileInstrument.Unit.DOLLAR : FileInstrument.Unit.COIN;
        }
        FileInstrument.Unit listed = intake.catalog.unit(instrument);
        if (listed != null) {
            return listed;
        }
        Double usual = isFuture ? null : Map.of("btc", 0.01, "eth", 0.1).get(instrument.asset());
        intake.warnOnce("OKX counts sizes in contracts, so they are "
                + (usual == null ? "left out" : "taken as " + usual + " " + instrument.asset() + " each")
                + ": add OKX's list of instruments to the files for their true size");
        return usual == null ? FileInstrument.Unit.UNKNOWN : new FileInstrument.Unit(usual, false);
    }

    private static @Nullable String leadingWord(String text, boolean withDigits) {
        String lower = text.toLowerCase(Locale.ROOT);
        int end = 0;
        for (; end < lower.length() && "-_/. ".indexOf(lower.charAt(end)) < 0; end++) {
            char c = lower.charAt(end);
            if (!(c >= 'a' && c <= 'z') && !(withDigits && c >= '0' && c <= '9')) {
                return null;
            }
        }
        return end == 0 || end > 16 ? null : lower.substring(0, end);
    }
}

package io.volgrid.protocol.files;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.rates.CurveHistory;
import io.volgrid.calculators.state.Opening;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.source.Entry;
import io.volgrid.protocol.files.source.FileInstruments;
import io.volgrid.protocol.text.LimitException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Routes each merged tick to its market, and enforces the limits that span all files. */
final class MarketRouter {
    private final ReadOptions options;
    private final Queue<Routed> out;
    private final Map<MarketId, LiveInstruments> markets = new LinkedHashMap<>();
    private final Map<Tick, Routed> curveTicks = new LinkedHashMap<>();
    private final List<Routed> withoutMarket = new ArrayList<>();
    private final MarketId fallback;
    private CurveHistory curves = CurveHistory.EMPTY;
    private @Nullable Routed settings;
    private @Nullable Routed feed;
    private @Nullable MarketId lastMarket;
    private @Nullable LiveInstruments lastInstruments;
    private @Nullable String spotAsset;
    private long horizonMillis;

    /** A tick with its market, and where it came from. */
    record Routed(MarketTick tick, FileCursor file, long line, boolean forAnyMarket) {}

    MarketRouter(ReadOptions options, Queue<Routed> out) {
        this.options = options;
        this.out = out;
        fallback = new MarketId(
                Objects.requireNonNullElse(options.venue(), MarketId.DEFAULT_VENUE),
                Objects.requireNonNullElse(options.asset(), FileInstruments.UNNAMED_ASSET));
    }

    boolean hasMarkets() {
        return !markets.isEmpty();
    }

    void route(Entry entry, FileCursor file) {
        Tick tick = entry.tick();
        Tick plain = tick.unpinned();
        if (tick.timeMillis() > horizonMillis && file.hasPrices()) {
            refuseIfAhead(tick);
        }
        MarketId market = entry.market();
        Instrument instrument = entry.instrument();
        Tick.OnInstrument priced = plain.priced();
        if (priced != null && instrument == null) {
            market = marketOf(priced.instrument(), market, tick instanceof Tick.Pinned);
            if (market == null) {
                file.context.passOver(FileInstruments.NO_USE);
                return;
            }
            instrument = isListed(market, priced.instrument()) ? null : InstrumentNames.parse(priced.instrument());
        } else if (market == null) {
            toEveryMarket(new Routed(new MarketTick(fallback, tick), file, entry.line(), true));
            return;
        } else if (plain instanceof Tick.Definition listed) {
            instrument = listed.instrument();
        }
        if (options.asset() != null && !market.asset().equals(options.asset())) {
            file.context.passOver("or ticks of assets other than --asset " + options.asset());
            return;
        }
        requireAsset(market, plain, instrument);
        LiveInstruments instruments = instrumentsOf(market, entry, file);
        if (instrument != null && (plain instanceof Tick.Definition || !instruments.has(instrument.name()))) {
            instruments.add(instrument, tick.timeMillis());
        }
        out.add(new Routed(new MarketTick(market, tick), file, entry.line(), false));
    }

    /** Emits the ticks that reached no market, such as those of a rates file read alone. */
    void end() {
        out.addAll(withoutMarket);
        withoutMarket.clear();
    }

    private void refuseIfAhead(Tick tick) {
        long aheadMillis = options.limits().aheadMillis();
        horizonMillis = System.currentTimeMillis() + aheadMillis;
        if (tick.timeMillis() > horizonMillis) {
            throw BadInputException.inField(
                    "time",
                    "is " + Millis.iso(tick.timeMillis()) + ", more than the limit of " + Durations.format(aheadMillis)
                            + " ahead of this machine's clock (setting volgrid.limits.ahead)");
        }
    }

    private static void requireAsset(MarketId market, Tick plain, @Nullable Instrument instrument) {
        String asset = instrument == null ? market.asset() : instrument.asset();
        if (plain instanceof Tick.OnAsset about) {
            asset = about.asset();
        }
        if (!asset.equals(market.asset())) {
            throw BadInputException.inField("market", "is " + market + ", but the tick is about " + asset);
        }
    }

    private boolean isListed(MarketId market, String name) {
        LiveInstruments instruments = markets.get(market);
        return instruments != null && instruments.has(name);
    }

    /** The market of an instrument that its own file does not define; null if no index uses the instrument. */
    private @Nullable MarketId marketOf(String name, @Nullable MarketId named, boolean isLogged) {
        if (named != null && (isLogged || isListed(named, name) || InstrumentNames.parse(name) != null)) {
            return named;
        }
        for (MarketId market : markets.keySet()) {
            if (named == null && isListed(market, name)) {
                return market;
            }
        }
        if (InstrumentNames.isUnused(name)) {
            return null;
        }
        throw BadInputException.inField(
                "instrument",
                "'" + Spelling.shorten(name) + "' is not a Deribit or OKX name,"
                        + " such as BTC-28APR23-30000-C, and no 'instrument' tick before it defines it");
    }

    private void toEveryMarket(Routed routed) {
        Tick tick = routed.tick().tick();
        Tick plain = tick.unpinned();
        if (plain instanceof Tick.Rates rates) {
            curves = curves.with(rates);
            curveTicks.put(rates, routed);
            curveTicks.keySet().retainAll(new HashSet<>(curves.ticks()));
        } else if (plain instanceof Tick.Feed) {
            feed = routed;
        } else if (plain instanceof Tick.Settings) {
            settings = routed;
        } else if (plain instanceof Tick.Member || Opening.isOnlyForOpening(plain)) {
            throw BadInputException.inField("market", "is missing");
        }
        if (markets.isEmpty() && withoutMarket.size() < options.limits().batchTicks()) {
            withoutMarket.add(routed);
        }
        for (MarketId market : markets.keySet()) {
            out.add(new Routed(new MarketTick(market, tick), routed.file(), routed.line(), false));
        }
    }

    private LiveInstruments instrumentsOf(MarketId market, Entry entry, FileCursor file) {
        if (lastInstruments == null || !market.equals(lastMarket)) {
            LiveInstruments known = markets.get(market);
            lastInstruments = known != null ? known : start(market, entry, file);
            lastMarket = market;
        }
        return lastInstruments;
    }

    private LiveInstruments start(MarketId market, Entry first, FileCursor file) {
        int maxMarkets = options.limits().markets();
        if (markets.size() == maxMarkets) {
            throw new LimitException("the files have more than the limit of " + maxMarkets + " markets", "markets");
        }
        withoutMarket.clear();
        long startMillis = first.tick().dueMillis();
        sendEarlier(settings, market, startMillis);
        curveTicks.values().forEach(curve -> sendEarlier(curve, market, startMillis));
        sendEarlier(feed, market, startMillis);
        Double spot = options.spot();
        if (spot != null && !(first.tick().unpinned() instanceof Tick.Spot)) {
            if (spotAsset != null && !spotAsset.equals(market.asset())) {
                throw new FileFault("--spot is one price, but there are both " + spotAsset + " and " + market.asset()
                        + ": choose one with --asset");
            }
            spotAsset = market.asset();
            Tick given = new Tick.Spot(startMillis, market.asset(), spot);
            out.add(new Routed(new MarketTick(market, given), file, first.line(), false));
        }
        LiveInstruments instruments =
                new LiveInstruments(market, options.limits().instrumentsPerMarket());
        markets.put(market, instruments);
        return instruments;
    }

    /** Pins an earlier tick to the market's start. It keeps its own time, which gives a curve its age. */
    private void sendEarlier(@Nullable Routed earlier, MarketId market, long startMillis) {
        if (earlier != null) {
            Tick tick = earlier.tick().tick();
            Tick due = tick.dueMillis() < startMillis ? new Tick.Pinned(startMillis, tick.unpinned()) : tick;
            out.add(new Routed(new MarketTick(market, due), earlier.file(), earlier.line(), false));
        }
    }
}

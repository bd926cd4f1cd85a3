package io.volgrid.protocol.venue.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.venue.LevelBook;
import io.volgrid.protocol.venue.SizeUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the channels have said of one option or dated future, and the ticks that follow from each new frame. */
final class InstrumentChannels {
    final Instrument instrument;

    private final SizeUnit unit;
    private final String priceIndex;
    private final Map<String, Double> ticker = new HashMap<>();
    private final LevelBook book;
    private boolean incremental;

    private boolean hasData;
    private boolean open = true;
    private boolean delivered;
    private boolean locked;
    private boolean inMaintenance;
    private boolean priced;
    private boolean seeded;
    private double lastPrice;
    private long stateMillis = Millis.NEVER;
    private @Nullable OrderBook shown;

    /** A last price is held back while the book is closed: no quote could drag it to where the market is. */
    private boolean lastPriceHeld;

    /** A snapshot bears the time of the book's last change, so it can seem older than a quote that it replaces. */
    private long latestMillis = Millis.NEVER;

    InstrumentChannels(Instrument instrument, int depth, PlatformState platform) {
        this.instrument = instrument;
        unit = SizeUnit.onDeribit(instrument);
        book = new LevelBook(unit, depth, Long.MAX_VALUE);
        priceIndex = instrument.asset() + (instrument.name().contains("_") ? "_usdc" : "_usd");
        locked = platform.isLocked(priceIndex);
    }

    /** False if it has only been listed or traded, and no book or ticker has come. */
    boolean hasData() {
        return hasData;
    }

    long latestMillis() {
        return latestMillis;
    }

    OptionStates.State state() {
        if (delivered) {
            return OptionStates.State.DELIVERED;
        } else if (isTrading()) {
            return OptionStates.State.OPEN;
        }
        return priced ? OptionStates.State.CLOSED : OptionStates.State.UNPRICED;
    }

    void onBook(JsonNode data, DeribitDecoder.Listener out) {
        long timeMillis = time(data);
        boolean isIncremental = data.has("type") || data.has("prev_change_id");
        if (!isIncremental && incremental && book.isInSync()) {
            return;
        }
        long previousId = data.path("prev_change_id").asLong();
        boolean whole = previousId == 0 || data.path("type").asText().equals("snapshot");
        if (!whole && !(book.isInSync() && book.isLastUpdate(previousId))) {
            if (book.markGap()) {
                show(timeMillis, OrderBook.EMPTY, out);
                out.gap(instrument.name());
            }
            return;
        }
        book.markOutOfSync();
        if (whole) {
            book.clear();
        }
        apply(data, "bids", true);
        apply(data, "asks", false);
        book.markInSync(data.path("change_id").asLong());
        incremental = isIncremental;
        hasData = true;
        priced |= !book.isEmpty();
        inMaintenance &= !whole;
        if (!releaseLastPrice(out)) {
            showBook(timeMillis, whole, out);
        }
        if (whole) {
            out.snapshot(instrument.name());
        }
    }

    /** Takes a quote or a ticker. With {@code partial}, fields left out keep their values. */
    void onTicker(JsonNode data, boolean partial, boolean tradesFollowed, DeribitDecoder.Listener out) {
        long timeMillis = time(data);
        if (!partial) {
            ticker.clear();
        }
        for (String field : List.of("best_bid_price", "best_bid_amount", "best_ask_price", "best_ask_amount")) {
            if (data.has(field)) {
                ticker.put(field, Fields.amount(data, field));
            }
        }
        // The ticker's last price does not say whether it was a block, so with trades at hand it only seeds.
        double last = Fields.amount(data, "last_price");
        if (last > 0 && last != lastPrice && !(seeded && tradesFollowed)) {
            lastPrice = last;
            lastPriceHeld = true;
        }
        seeded |= data.has("last_price");
        hasData = true;
        priced |= last > 0 || ticker.values().stream().anyMatch(amount -> amount > 0);
        boolean wasTrading = isTrading();
        inMaintenance &= book.isInSync();
        if (data.hasNonNull("state")) {
            setState(Fields.text(data, "state"), Fields.timeMillis(data, "timestamp"));
        }
        if (!showChange(wasTrading, timeMillis, out) && !releaseLastPrice(out)) {
            showQuote(out);
        }
    }

    void onTrade(JsonNode trade, boolean combo, boolean block, DeribitDecoder.Listener out) {
        double price = Fields.number(trade.path("price"), "price");
        double size = trade.hasNonNull("amount") ? unit.coins(Fields.amount(trade, "amount"), price) : Levels.NO_SIZE;
        String id = trade.hasNonNull("trade_id") ? trade.path("trade_id").asText() : null;
        seeded |= !combo && !block;
        lastPriceHeld &= combo || block;
        priced = true;
        emit(new Tick.Trade(time(trade), instrument.name(), price, size, id, block, combo), out);
    }

    void onState(String state, long timeMillis, DeribitDecoder.Listener out) {
        boolean wasTrading = isTrading();
        setState(state, timeMillis);
        showChange(wasTrading, timeMillis, out);
    }

    void onLocks(PlatformState platform, long timeMillis, DeribitDecoder.Listener out) {
        boolean wasTrading = isTrading();
        locked = platform.isLocked(priceIndex);
        showChange(wasTrading, timeMillis, out);
    }

    /** The venue need not announce the end of a break, so the book's next snapshot ends it too. */
    void onMaintenance(boolean begins, long timeMillis, DeribitDecoder.Listener out) {
        boolean wasTrading = isTrading();
        inMaintenance = begins;
        showChange(wasTrading, timeMillis, out);
    }

    /** Gives the book again, if it is open, for a market that has emptied its own. */
    void showAgain(long timeMillis, DeribitDecoder.Listener out) {
        latestMillis = Math.max(latestMillis, timeMillis);
        showBook(latestMillis, true, out);
        showQuote(out);
    }

    private boolean isTrading() {
        return open && !locked && !inMaintenance;
    }

    /** "created" and "settled" say nothing about trading. A slow ticker may bring a state that is out of date. */
    private void setState(String state, long timeMillis) {
        if (timeMillis >= stateMillis && !state.equals("created") && !state.equals("settled")) {
            stateMillis = timeMillis;
            open = DeribitDecoder.isOpen(state);
            delivered = DeribitDecoder.isFinal(state);
        }
    }

    /** A book that cannot be traded on is no book. True if it has just closed or opened. */
    private boolean showChange(boolean wasTrading, long timeMillis, DeribitDecoder.Listener out) {
        if (wasTrading == isTrading() || !hasData) {
            return false;
        }
        latestMillis = Math.max(latestMillis, timeMillis);
        if (wasTrading) {
            show(latestMillis, OrderBook.EMPTY, out);
        } else if (!releaseLastPrice(out)) {
            showAgain(latestMillis, out);
        }
        return true;
    }

    /** True if it gave a last price, and then the book. The trade may be days old: the standing book must drag it. */
    private boolean releaseLastPrice(DeribitDecoder.Listener out) {
        if (!lastPriceHeld || !isTrading()) {
            return false;
        }
        lastPriceHeld = false;
        emit(new Tick.Last(latestMillis, instrument.name(), lastPrice), out);
        showAgain(latestMillis, out);
        return true;
    }

    private void showQuote(DeribitDecoder.Listener out) {
        if (!book.isInSync() && isTrading() && !ticker.isEmpty()) {
            shown = null;
            emit(quote(latestMillis), out);
        }
    }

    /** Applies one side's levels, each written as {@code [price, amount]} or {@code [action, price, amount]}. */
    private void apply(JsonNode data, String field, boolean isBid) {
        if (data.hasNonNull(field) && !data.path(field).isArray()) {
            throw BadInputException.inField(field, "must be a list of levels");
        }
        for (JsonNode level : data.path(field)) {
            int first = level.path(0).isTextual() ? 1 : 0;
            double price = Fields.number(level.path(first), field);
            double amount = Fields.number(level.path(first + 1), field);
            book.set(isBid, price, price == 0 || "delete".equals(level.path(0).textValue()) ? 0 : amount);
        }
    }

    private Tick.Quote quote(long timeMillis) {
        double bid = ticker.getOrDefault("best_bid_price", 0.0);
        double ask = ticker.getOrDefault("best_ask_price", 0.0);
        return new Tick.Quote(
                timeMillis, instrument.name(), bid, size("best_bid_amount", bid), ask, size("best_ask_amount", ask));
    }

    private double size(String field, double price) {
        return unit.quotedCoins(ticker.getOrDefault(field, Levels.NO_SIZE), price);
    }

    private void showBook(long timeMillis, boolean evenIfSame, DeribitDecoder.Listener out) {
        if (book.isInSync() && isTrading()) {
            OrderBook top = book.top();
            if (evenIfSame || !top.equals(shown)) {
                show(timeMillis, top, out);
            }
        }
    }

    private void show(long timeMillis, OrderBook top, DeribitDecoder.Listener out) {
        shown = top;
        emit(new Tick.Book(timeMillis, instrument.name(), top), out);
    }

    private void emit(Tick tick, DeribitDecoder.Listener out) {
        out.tick(instrument.asset(), tick);
    }

    private long time(JsonNode data) {
        latestMillis = Math.max(latestMillis, Fields.timeMillis(data, "timestamp"));
        return latestMillis;
    }
}

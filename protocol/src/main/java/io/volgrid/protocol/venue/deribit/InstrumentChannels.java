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

/** Combines the book, ticker, trade and state channels of one option or dated future into ticks. */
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
    private boolean hasFirstPrice;
    private double lastPrice;
    private long stateMillis = Millis.NEVER;
    private @Nullable OrderBook lastEmitted;

    /** A last price is held back while trading is stopped, because there is no quote to drag it to the market. */
    private boolean lastPriceHeld;

    /** Keeps tick times from going back: a snapshot has the time of its last change, which may precede a quote. */
    private long latestMillis = Millis.NEVER;

    InstrumentChannels(Instrument instrument, int depth, PlatformState platform) {
        this.instrument = instrument;
        unit = SizeUnit.onDeribit(instrument);
        book = new LevelBook(unit, depth, Long.MAX_VALUE);
        priceIndex = instrument.asset() + (instrument.name().contains("_") ? "_usdc" : "_usd");
        locked = platform.isLocked(priceIndex);
    }

    /** False until a book or ticker arrives. Listings and trades do not count. */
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
        boolean isSnapshot = previousId == 0 || data.path("type").asText().equals("snapshot");
        if (!isSnapshot && !(book.isInSync() && book.isLastUpdate(previousId))) {
            if (book.markGap()) {
                emitLevels(timeMillis, OrderBook.EMPTY, out);
                out.gap(instrument.name());
            }
            return;
        }
        book.markOutOfSync();
        if (isSnapshot) {
            book.clear();
        }
        apply(data, "bids", true);
        apply(data, "asks", false);
        book.markInSync(data.path("change_id").asLong());
        incremental = isIncremental;
        hasData = true;
        priced |= !book.isEmpty();
        inMaintenance &= !isSnapshot;
        if (!releaseLastPrice(out)) {
            emitBook(timeMillis, isSnapshot, out);
        }
        if (isSnapshot) {
            out.snapshot(instrument.name());
        }
    }

    /** Handles a quote or a ticker. With {@code partial}, missing fields keep their previous values. */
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
        // A ticker's last price may be a block trade. If trades are subscribed, use it only as the first price.
        double last = Fields.amount(data, "last_price");
        if (last > 0 && last != lastPrice && !(hasFirstPrice && tradesFollowed)) {
            lastPrice = last;
            lastPriceHeld = true;
        }
        hasFirstPrice |= data.has("last_price");
        hasData = true;
        priced |= last > 0 || ticker.values().stream().anyMatch(amount -> amount > 0);
        boolean wasTrading = isTrading();
        inMaintenance &= book.isInSync();
        if (data.hasNonNull("state")) {
            setState(Fields.text(data, "state"), Fields.timeMillis(data, "timestamp"));
        }
        if (!emitIfTradingChanged(wasTrading, timeMillis, out) && !releaseLastPrice(out)) {
            emitQuote(out);
        }
    }

    void onTrade(JsonNode trade, boolean combo, boolean block, DeribitDecoder.Listener out) {
        double price = Fields.number(trade.path("price"), "price");
        double size = trade.hasNonNull("amount") ? unit.coins(Fields.amount(trade, "amount"), price) : Levels.NO_SIZE;
        String id = trade.hasNonNull("trade_id") ? trade.path("trade_id").asText() : null;
        hasFirstPrice |= !combo && !block;
        lastPriceHeld &= combo || block;
        priced = true;
        emit(new Tick.Trade(time(trade), instrument.name(), price, size, id, block, combo), out);
    }

    void onState(String state, long timeMillis, DeribitDecoder.Listener out) {
        boolean wasTrading = isTrading();
        setState(state, timeMillis);
        emitIfTradingChanged(wasTrading, timeMillis, out);
    }

    void onLocks(PlatformState platform, long timeMillis, DeribitDecoder.Listener out) {
        boolean wasTrading = isTrading();
        locked = platform.isLocked(priceIndex);
        emitIfTradingChanged(wasTrading, timeMillis, out);
    }

    /** The venue may not announce the end of maintenance, so the book's next snapshot ends it too. */
    void onMaintenance(boolean begins, long timeMillis, DeribitDecoder.Listener out) {
        boolean wasTrading = isTrading();
        inMaintenance = begins;
        emitIfTradingChanged(wasTrading, timeMillis, out);
    }

    /** Emits the book again if it is open, for a market that has cleared its books. */
    void emitAgain(long timeMillis, DeribitDecoder.Listener out) {
        latestMillis = Math.max(latestMillis, timeMillis);
        emitBook(latestMillis, true, out);
        emitQuote(out);
    }

    private boolean isTrading() {
        return open && !locked && !inMaintenance;
    }

    /** Ignores "created" and "settled", which do not affect trading, and an outdated state from a slow ticker. */
    private void setState(String state, long timeMillis) {
        if (timeMillis >= stateMillis && !state.equals("created") && !state.equals("settled")) {
            stateMillis = timeMillis;
            open = DeribitDecoder.isOpen(state);
            delivered = DeribitDecoder.isFinal(state);
        }
    }

    /** Emits an empty book if trading just stopped, or the book if it just resumed. True in either case. */
    private boolean emitIfTradingChanged(boolean wasTrading, long timeMillis, DeribitDecoder.Listener out) {
        if (wasTrading == isTrading() || !hasData) {
            return false;
        }
        latestMillis = Math.max(latestMillis, timeMillis);
        if (wasTrading) {
            emitLevels(latestMillis, OrderBook.EMPTY, out);
        } else if (!releaseLastPrice(out)) {
            emitAgain(latestMillis, out);
        }
        return true;
    }

    /** Emits a held last price, which may be days old, and then the book to drag it. True if one was held. */
    private boolean releaseLastPrice(DeribitDecoder.Listener out) {
        if (!lastPriceHeld || !isTrading()) {
            return false;
        }
        lastPriceHeld = false;
        emit(new Tick.Last(latestMillis, instrument.name(), lastPrice), out);
        emitAgain(latestMillis, out);
        return true;
    }

    private void emitQuote(DeribitDecoder.Listener out) {
        if (!book.isInSync() && isTrading() && !ticker.isEmpty()) {
            lastEmitted = null;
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

    private void emitBook(long timeMillis, boolean evenIfSame, DeribitDecoder.Listener out) {
        if (book.isInSync() && isTrading()) {
            OrderBook top = book.top();
            if (evenIfSame || !top.equals(lastEmitted)) {
                emitLevels(timeMillis, top, out);
            }
        }
    }

    private void emitLevels(long timeMillis, OrderBook top, DeribitDecoder.Listener out) {
        lastEmitted = top;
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

package io.volgrid.protocol.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the channels have said of one option or dated future, and the ticks that follow from each new frame. */
final class Contract {
    final Instrument instrument;

    private final int depth;
    private final boolean sizedInUsd;
    private final Map<String, Double> ticker = new HashMap<>();
    private @Nullable Ladder ladder;
    private long changeId;
    private boolean incremental;
    private boolean gapReported;
    private boolean trading = true;
    private boolean seeded;
    private double lastPrice;
    private @Nullable OrderBook shown;

    /** A snapshot bears the time of the book's last change, so it can seem older than a quote that it replaces. */
    private long latestMillis = Millis.NEVER;

    Contract(Instrument instrument, int depth) {
        this.instrument = instrument;
        this.depth = depth;
        sizedInUsd = instrument.kind() == Instrument.Kind.FUTURE
                && !instrument.name().contains("_");
    }

    void onBook(JsonNode data, DeribitDecoder.Listener out) {
        long timeMillis = time(data);
        boolean isIncremental = data.has("type") || data.has("prev_change_id");
        if (!isIncremental && incremental && ladder != null) {
            return;
        }
        long previousId = data.path("prev_change_id").asLong();
        boolean whole = previousId == 0 || data.path("type").asText().equals("snapshot");
        if (!whole && (ladder == null || previousId != changeId)) {
            onGap(timeMillis, out);
            return;
        }
        Ladder next = whole ? new Ladder() : Objects.requireNonNull(ladder);
        // A frame refused halfway leaves no book, so that the next change shows as a gap.
        ladder = null;
        next.apply(data);
        ladder = next;
        incremental = isIncremental;
        changeId = data.path("change_id").asLong();
        gapReported = false;
        showBook(timeMillis, whole, out);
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
        if (data.hasNonNull("state")) {
            onState(Fields.text(data, "state"), timeMillis, out);
        }
        // The ticker's last price does not say whether it was a block, so with trades at hand it only seeds.
        double last = Fields.amount(data, "last_price");
        if (last > 0 && last != lastPrice && !(seeded && tradesFollowed)) {
            lastPrice = last;
            emit(new Tick.Last(timeMillis, instrument.name(), last), out);
            // The trade may be days old: the book that stands now must drag it.
            showBook(timeMillis, true, out);
        }
        seeded |= data.has("last_price");
        if (ladder == null && trading && !ticker.isEmpty()) {
            shown = null;
            emit(quote(timeMillis), out);
        }
    }

    void onTrade(JsonNode trade, boolean combo, boolean block, DeribitDecoder.Listener out) {
        double price = Fields.number(trade.path("price"), "price");
        double size = trade.hasNonNull("amount")
                ? Ladder.coins(Fields.amount(trade, "amount"), price, sizedInUsd)
                : Levels.NO_SIZE;
        String id = trade.hasNonNull("trade_id") ? trade.path("trade_id").asText() : null;
        seeded |= !combo && !block;
        emit(new Tick.Trade(time(trade), instrument.name(), price, size, id, block, combo), out);
    }

    /** A book that cannot be traded on is no book. "created" and "settled" say nothing about that. */
    void onState(String state, long timeMillis, DeribitDecoder.Listener out) {
        boolean open = state.equals("open") || state.equals("started");
        if (open == trading || state.equals("created") || state.equals("settled")) {
            return;
        }
        trading = open;
        latestMillis = Math.max(latestMillis, timeMillis);
        if (open) {
            showBook(latestMillis, true, out);
        } else {
            show(latestMillis, OrderBook.EMPTY, out);
        }
    }

    private void onGap(long timeMillis, DeribitDecoder.Listener out) {
        ladder = null;
        if (!gapReported) {
            gapReported = true;
            show(timeMillis, OrderBook.EMPTY, out);
            out.gap(instrument.name());
        }
    }

    private Tick.Quote quote(long timeMillis) {
        double bid = ticker.getOrDefault("best_bid_price", 0.0);
        double ask = ticker.getOrDefault("best_ask_price", 0.0);
        return new Tick.Quote(
                timeMillis, instrument.name(), bid, size("best_bid_amount", bid), ask, size("best_ask_amount", ask));
    }

    private double size(String field, double price) {
        return price == 0
                ? Levels.NO_SIZE
                : Ladder.coins(ticker.getOrDefault(field, Levels.NO_SIZE), price, sizedInUsd);
    }

    private void showBook(long timeMillis, boolean evenIfSame, DeribitDecoder.Listener out) {
        if (ladder != null && trading) {
            OrderBook book = ladder.top(depth, sizedInUsd);
            if (evenIfSame || !book.equals(shown)) {
                show(timeMillis, book, out);
            }
        }
    }

    private void show(long timeMillis, OrderBook book, DeribitDecoder.Listener out) {
        shown = book;
        emit(new Tick.Book(timeMillis, instrument.name(), book), out);
    }

    private void emit(Tick tick, DeribitDecoder.Listener out) {
        out.tick(instrument.asset(), tick);
    }

    private long time(JsonNode data) {
        latestMillis = Math.max(latestMillis, Fields.timeMillis(data, "timestamp"));
        return latestMillis;
    }
}

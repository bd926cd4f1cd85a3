package io.volgrid.protocol.venue.okx;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.text.JsonFields;
import io.volgrid.protocol.venue.LevelBook;
import io.volgrid.protocol.venue.LevelBooks;
import io.volgrid.protocol.venue.QuotedInstrument;
import io.volgrid.protocol.venue.Symbols;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns the frames of one OKX WebSocket connection, in the order received, into ticks. Reads no clock and does no I/O.
 *
 * <p>Each book channel has its own book. A deep channel sends a snapshot and then numbered changes, and is used while
 * no deeper channel is in sync. A shallow channel sends only snapshots, and is used while no deep channel is in sync.
 */
public final class OkxDecoder {
    /** Deepest first. */
    private static final List<String> DEEP_CHANNELS = List.of("books-l2-tbt", "books", "books-rpi", "books50-l2-tbt");

    private static final List<String> SHALLOW_CHANNELS = List.of("books5", "bbo-tbt");

    private final int depth;
    private final LevelBooks books;
    private final Listener out;

    /** Looks up instruments for the decoder, and receives its output. */
    public interface Listener {
        /** The instrument, with its unit of size, which the frames do not give; or null to drop its data. */
        @Nullable
        QuotedInstrument instrument(String name, long timeMillis);

        void tick(QuotedInstrument instrument, Tick tick);

        /** A spot or forward price. The asset is in lower case. */
        void tick(String asset, Tick tick);

        /** A change was missed. The channel's book stays empty until its next snapshot. */
        void gap(String instrument);

        /** An item of data gave no tick. The reason completes "3 rows ". */
        void passedOver(String reason);
    }

    /** A decoder that accepts, and emits, up to {@code depth} levels a side. */
    public OkxDecoder(int depth, Listener out) {
        this.depth = depth;
        this.out = out;
        books = new LevelBooks(depth);
    }

    /** Decodes one frame. A missing or invalid field throws {@code BadInputException}. */
    public void decode(JsonFields frame) {
        if (frame.has("arg")) {
            for (Object item : frame.list("data")) {
                onItem(frame, JsonFields.asObject("data", item));
            }
        }
    }

    private void onItem(JsonFields frame, JsonFields item) {
        JsonFields subject = frame.object("arg");
        String channel = subject.text("channel");
        String name = item.has("instId") ? item.text("instId") : subject.textOrNull("instId");
        if (name == null || !item.has("ts")) {
            out.passedOver("with no instId or no ts");
            return;
        }
        long timeMillis = item.timeMillis("ts");
        String asset = channel.equals("index-tickers") ? Symbols.assetIn(name) : null;
        if (asset != null) {
            out.tick(asset, new Tick.Spot(timeMillis, asset, item.number("idxPx")));
            return;
        }
        QuotedInstrument instrument = out.instrument(name, timeMillis);
        if (instrument == null) {
            return;
        }
        if (DEEP_CHANNELS.contains(channel) || SHALLOW_CHANNELS.contains(channel)) {
            onBook(instrument, channel, "update".equals(frame.textOrNull("action")), item, timeMillis);
        } else if (channel.startsWith("books") || channel.startsWith("bbo")) {
            // books-elp, for example, holds only the orders of one maker programme.
            out.passedOver("of book channels that do not hold all orders");
        } else if (channel.equals("tickers")) {
            onTicker(instrument, item, timeMillis);
        } else if (channel.startsWith("trades") || channel.equals("option-trades")) {
            double price = item.number("px");
            double size = instrument.unit().coins(item.number("sz", Levels.NO_SIZE), price);
            String id = item.textOrNull("tradeId");
            out.tick(instrument, new Tick.Trade(timeMillis, name, price, size, id, false, false));
        } else if (!channel.equals("opt-summary")) {
            out.passedOver("of channels that are not read");
        } else if (item.number("fwdPx", 0) != 0) {
            Instrument option = instrument.definition();
            Tick forward = new Tick.Forward(timeMillis, option.asset(), option.expiryMillis(), item.number("fwdPx"));
            out.tick(option.asset(), forward);
        }
    }

    private void onTicker(QuotedInstrument instrument, JsonFields item, long timeMillis) {
        double last = item.number("last", 0);
        if (last != 0) {
            out.tick(instrument, new Tick.Last(timeMillis, instrument.name(), last));
        }
        LevelBook deep = firstInSync(instrument, DEEP_CHANNELS);
        if (deep == null) {
            Tick quote = instrument.quote(
                    timeMillis,
                    item.number("bidPx", 0),
                    item.number("bidSz", Levels.NO_SIZE),
                    item.number("askPx", 0),
                    item.number("askSz", Levels.NO_SIZE));
            out.tick(instrument, quote);
        } else if (last != 0) {
            // A quote would replace the deep book. Repeat the book instead, to drag a last price that may be days old.
            emit(instrument, deep, timeMillis);
        }
    }

    private void onBook(
            QuotedInstrument instrument, String channel, boolean isUpdate, JsonFields item, long timeMillis) {
        LevelBook book = books.getOrCreate(instrument, channel, timeMillis);
        int rank = DEEP_CHANNELS.indexOf(channel);
        boolean isUsed = firstInSync(instrument, rank < 0 ? DEEP_CHANNELS : DEEP_CHANNELS.subList(0, rank)) == null;
        boolean wasInSync = book.isInSync();
        book.markOutOfSync();
        // Old recordings have no sequence numbers to check.
        boolean follows = !item.has("prevSeqId") || book.isLastUpdate(item.text("prevSeqId"));
        if (isUpdate && !(wasInSync && follows)) {
            if (isUsed && book.markGap()) {
                emit(instrument, book, timeMillis);
                out.gap(instrument.name());
            }
            return;
        }
        if (!isUpdate) {
            book.clear();
        }
        apply(book, true, item.levels("bids", depth));
        apply(book, false, item.levels("asks", depth));
        book.markInSync(item.textOrNull("seqId"));
        if (isUsed) {
            emit(instrument, book, timeMillis);
        }
    }

    private static void apply(LevelBook book, boolean isBid, Levels changes) {
        for (int i = 0; i < changes.count(); i++) {
            book.set(isBid, changes.price(i), changes.size(i));
        }
    }

    private void emit(QuotedInstrument instrument, LevelBook book, long timeMillis) {
        out.tick(instrument, new Tick.Book(timeMillis, instrument.name(), book.top()));
    }

    private @Nullable LevelBook firstInSync(QuotedInstrument instrument, List<String> channels) {
        for (String channel : channels) {
            LevelBook book = books.find(instrument, channel);
            if (book != null && book.isInSync()) {
                return book;
            }
        }
        return null;
    }
}

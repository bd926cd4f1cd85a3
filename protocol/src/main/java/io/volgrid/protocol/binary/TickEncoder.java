package io.volgrid.protocol.binary;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes ticks in version 1: a type byte, the time since the previous tick, and each name in full only once. */
public final class TickEncoder {
    static final int VERSION = 1;

    static final int TRADE = 3;
    static final int LAST = 4;
    static final int SPOT = 5;
    static final int FORWARD = 6;
    static final int RATE = 7;
    static final int SUPPLY = 8;
    static final int DEFINITION = 9;
    static final int RATES = 10;
    static final int FEED = 11;
    static final int SETTINGS = 12;
    static final int MEMBER = 13;
    static final int CLOCK = 14;
    static final int PINNED = 15;
    static final int QUOTE = 16;
    static final int BOOK = 17;
    static final int MEMORY = 18;
    static final int LAST_VALUE = 19;

    private static final int MAX_REUSED_SCALE = 4;

    private final ByteWriter out;
    private final Map<String, Integer> names = new HashMap<>();
    private long previousMillis;
    private int scale;
    private double[] prices = new double[2];
    private long[] digits = new long[2];

    public TickEncoder(ByteWriter out) {
        this.out = out;
    }

    static byte[] encode(List<? extends Tick> ticks) {
        TickEncoder encoder = new TickEncoder(new ByteWriter(16 * ticks.size() + 48));
        encoder.out.putByte(VERSION);
        encoder.out.putList(ticks, encoder::put);
        // Members' warnings come after all ticks, each list with its tick's position.
        int position = 0;
        for (Tick tick : ticks) {
            if (tick.unpinned() instanceof Tick.Member member
                    && !member.warnings().isEmpty()) {
                encoder.out.putUnsigned(position);
                WarningCodec.write(encoder.out, member.warnings());
            }
            position++;
        }
        return Compression.pack(encoder.out.toArray());
    }

    public void put(Tick tick) {
        Tick.OnInstrument priced = tick.priced();
        if (priced != null) {
            putPriced(priced);
        } else if (tick instanceof Tick.OnAsset onAsset) {
            putOnAsset(onAsset);
        } else if (tick instanceof Tick.Clock) {
            start(CLOCK, tick.timeMillis());
        } else if (tick instanceof Tick.Pinned pinned) {
            start(PINNED, pinned.cutMillis());
            put(pinned.tick());
        } else if (tick instanceof Tick.Rates rates) {
            start(RATES, tick.timeMillis());
            out.putOptionalDouble(rates.sofrPercent());
            out.putFigures(rates.treasuryPercent());
        } else if (tick instanceof Tick.Feed feed) {
            start(FEED, tick.timeMillis());
            putName(feed.state().name());
        } else if (tick instanceof Tick.Member member) {
            start(MEMBER, tick.timeMillis());
            putName(member.index());
            out.putOptionalDouble(member.raw());
            out.putOptionalDouble(member.marketCapUsd());
            out.putOptionalText(member.reason() == null ? null : member.reason().code());
        } else if (tick instanceof Tick.Memory memory) {
            start(MEMORY, tick.timeMillis(), memory.index());
            putName(memory.method());
            out.putUnsigned(memory.revision());
            out.putSigned(memory.expiryMillis());
            out.putList(memory.numbers(), out::putDouble);
        } else if (tick instanceof Tick.LastValue value) {
            start(LAST_VALUE, tick.timeMillis(), value.index());
            out.putOptionalDouble(value.reading().raw());
            ReadingCodec.write(out, value.reading(), tick.timeMillis());
            WarningCodec.write(out, value.reading().warnings());
        } else {
            start(SETTINGS, tick.timeMillis());
            putSettings(((Tick.Settings) tick).settings());
        }
    }

    private void putPriced(Tick.OnInstrument tick) {
        if (tick instanceof Tick.Quote quote) {
            start(QUOTE, tick.timeMillis(), tick.instrument());
            prices[0] = quote.bid();
            prices[1] = quote.ask();
            putPrices(2);
            out.putDouble(quote.bidSize());
            out.putDouble(quote.askSize());
        } else if (tick instanceof Tick.Book update) {
            start(BOOK, tick.timeMillis(), tick.instrument());
            putBook(update.book());
        } else if (tick instanceof Tick.Trade trade) {
            start(TRADE, tick.timeMillis(), tick.instrument());
            out.putDouble(trade.price());
            out.putDouble(trade.size());
            out.putOptionalText(trade.id());
            out.putByte(trade.block() ? 1 : 0);
            out.putByte(trade.combo() ? 1 : 0);
        } else {
            start(LAST, tick.timeMillis(), tick.instrument());
            out.putDouble(((Tick.Last) tick).price());
        }
    }

    private void putOnAsset(Tick.OnAsset tick) {
        if (tick instanceof Tick.Spot spot) {
            start(SPOT, tick.timeMillis(), tick.asset());
            out.putDouble(spot.price());
        } else if (tick instanceof Tick.Forward forward) {
            start(FORWARD, tick.timeMillis(), tick.asset());
            out.putSigned(forward.expiryMillis());
            out.putDouble(forward.price());
        } else if (tick instanceof Tick.Rate rate) {
            start(RATE, tick.timeMillis(), tick.asset());
            out.putSigned(rate.expiryMillis());
            out.putDouble(rate.rate());
        } else if (tick instanceof Tick.Supply supply) {
            start(SUPPLY, tick.timeMillis(), tick.asset());
            out.putDouble(supply.coins());
        } else {
            start(DEFINITION, tick.timeMillis(), tick.asset());
            putInstrument(((Tick.Definition) tick).instrument());
        }
    }

    /** Writes every field except the asset. */
    public void putInstrument(Instrument instrument) {
        putName(instrument.name());
        putName(instrument.kind().name());
        out.putSigned(instrument.expiryMillis());
        out.putDouble(instrument.strike());
        putName(instrument.quotedIn().name());
        out.putOptionalText(instrument.underlying());
        out.putOptionalText(
                instrument.monthly() == null ? null : instrument.monthly().toString());
    }

    public void putBook(OrderBook book) {
        Levels bids = book.bids();
        Levels asks = book.asks();
        int count = bids.count() + asks.count();
        if (count > prices.length) {
            prices = new double[count];
            digits = new long[count];
        }
        // Lowest price first, so that the differences are small and compress well.
        for (int i = 0; i < count; i++) {
            prices[i] = i < bids.count() ? bids.price(bids.count() - 1 - i) : asks.price(i - bids.count());
        }
        out.putUnsigned(bids.count());
        out.putUnsigned(asks.count());
        putPrices(count);
        for (int i = 0; i < count; i++) {
            out.putDouble(i < bids.count() ? bids.size(i) : asks.size(i - bids.count()));
        }
    }

    /** A book's prices are close together on a grid, so they are written as one scale and integer differences. */
    private void putPrices(int count) {
        // Reuse the previous book's scale to save a search, unless it is so fine that it would waste bytes.
        if (scale > MAX_REUSED_SCALE || !fitsScale(count)) {
            scale = 0;
            while (scale < ByteWriter.POWERS_OF_TEN.length && !fitsScale(count)) {
                scale++;
            }
        }
        boolean onGrid = scale < ByteWriter.POWERS_OF_TEN.length;
        out.putByte(onGrid ? scale : ByteWriter.SCALE_RAW);
        for (int i = 0; i < count; i++) {
            if (onGrid) {
                out.putSigned(i == 0 ? digits[0] : digits[i] - digits[i - 1]);
            } else {
                out.putDouble(prices[i]);
            }
        }
    }

    private boolean fitsScale(int count) {
        for (int i = 0; i < count; i++) {
            digits[i] = ByteWriter.digits(prices[i], scale);
            if (digits[i] < 0) {
                return false;
            }
        }
        return true;
    }

    private void putSettings(MarketSettings settings) {
        out.putList(settings.indices(), index -> {
            out.putOptionalText(index.customId());
            putName(index.method());
            out.putUnsigned(index.revision());
            out.putUnsigned(index.tenorDays());
            out.putUnsigned(index.intervalMillis());
            putParameters(index.parameters());
        });
        putParameters(settings.parameters());
    }

    private void putParameters(Parameters parameters) {
        out.putUnsigned(parameters.values().size());
        parameters.values().forEach((name, value) -> {
            putName(name);
            putName(value);
        });
    }

    private void start(int type, long timeMillis, String name) {
        start(type, timeMillis);
        putName(name);
    }

    private void start(int type, long timeMillis) {
        out.putByte(type);
        out.putSigned(timeMillis - previousMillis);
        previousMillis = timeMillis;
    }

    public void putName(String name) {
        Integer known = names.get(name);
        if (known != null) {
            out.putUnsigned(known);
        } else {
            out.putUnsigned(0);
            out.putText(name);
            names.put(name, names.size() + 1);
        }
    }
}

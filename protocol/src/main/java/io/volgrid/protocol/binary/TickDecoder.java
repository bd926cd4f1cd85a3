package io.volgrid.protocol.binary;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads what {@link TickEncoder} wrote. Arguments are evaluated left to right, which is the order of the bytes. */
public final class TickDecoder {
    private final ByteReader in;
    private final List<String> names = new ArrayList<>();
    private long previousMillis;

    public TickDecoder(ByteReader in) {
        this.in = in;
    }

    static List<Tick> decode(byte[] bytes) {
        TickDecoder decoder = new TickDecoder(new ByteReader(Compression.unpack(bytes)));
        decoder.in.requireVersion("ticks of", TickEncoder.VERSION);
        int count = decoder.in.getCount();
        List<Tick> ticks = new ArrayList<>(count);
        while (ticks.size() < count) {
            ticks.add(decoder.tick());
        }
        while (decoder.in.hasMore()) {
            int position = decoder.in.getCount();
            if (position < 0 || position >= count || !(ticks.get(position).unpinned() instanceof Tick.Member member)) {
                throw new StoredFormatException("stored ticks have warnings that belong to no member");
            }
            Tick warned = member.withWarnings(WarningCodec.read(decoder.in));
            ticks.set(
                    position,
                    ticks.get(position) instanceof Tick.Pinned pinned
                            ? new Tick.Pinned(pinned.cutMillis(), warned)
                            : warned);
        }
        return ticks;
    }

    public Tick tick() {
        int type = in.getByte();
        long time = previousMillis + in.getSigned();
        previousMillis = time;
        return switch (type) {
            case TickEncoder.QUOTE -> quote(time, name());
            case TickEncoder.BOOK -> new Tick.Book(time, name(), book());
            case TickEncoder.TRADE ->
                new Tick.Trade(
                        time,
                        name(),
                        in.getDouble(),
                        in.getDouble(),
                        in.getOptionalText(),
                        in.getByte() != 0,
                        in.getByte() != 0);
            case TickEncoder.LAST -> new Tick.Last(time, name(), in.getDouble());
            case TickEncoder.SPOT -> new Tick.Spot(time, name(), in.getDouble());
            case TickEncoder.FORWARD -> new Tick.Forward(time, name(), in.getSigned(), in.getDouble());
            case TickEncoder.RATE -> new Tick.Rate(time, name(), in.getSigned(), in.getDouble());
            case TickEncoder.SUPPLY -> new Tick.Supply(time, name(), in.getDouble());
            case TickEncoder.DEFINITION -> new Tick.Definition(time, instrument(name()));
            case TickEncoder.RATES -> new Tick.Rates(time, in.getOptionalDouble(), in.getFigures());
            case TickEncoder.FEED -> new Tick.Feed(time, Tick.Feed.State.valueOf(name()));
            case TickEncoder.SETTINGS -> new Tick.Settings(time, settings());
            case TickEncoder.MEMBER ->
                new Tick.Member(time, name(), in.getOptionalDouble(), in.getOptionalDouble(), reason());
            case TickEncoder.MEMORY ->
                new Tick.Memory(time, name(), name(), in.getCount(), in.getSigned(), in.getList(in::getDouble));
            case TickEncoder.LAST_VALUE ->
                new Tick.LastValue(
                        time,
                        name(),
                        ReadingCodec.read(in, in.getDouble(), null, time).withWarnings(WarningCodec.read(in)));
            case TickEncoder.CLOCK -> new Tick.Clock(time);
            case TickEncoder.PINNED -> new Tick.Pinned(time, tick());
            default -> throw StoredFormatException.unknown("a tick of type " + type);
        };
    }

    public OrderBook book() {
        int bids = in.getCount();
        int asks = in.getCount();
        double[] prices = prices(bids + asks);
        return new OrderBook(levels(prices, bids - 1, -1, bids), levels(prices, bids, 1, asks));
    }

    private Tick quote(long time, String instrument) {
        double[] prices = prices(2);
        return new Tick.Quote(time, instrument, prices[0], in.getDouble(), prices[1], in.getDouble());
    }

    public Instrument instrument(String asset) {
        return new Instrument(
                name(),
                asset,
                Instrument.Kind.valueOf(name()),
                in.getSigned(),
                in.getDouble(),
                Instrument.Currency.valueOf(name()),
                in.getOptionalText(),
                optionalFlag());
    }

    private @Nullable Boolean optionalFlag() {
        String text = in.getOptionalText();
        return text == null ? null : Boolean.valueOf(text);
    }

    private @Nullable Reason reason() {
        String code = in.getOptionalText();
        return code == null ? null : Reason.ofCode(code);
    }

    private MarketSettings settings() {
        List<IndexSpec> indices = in.getList(() -> new IndexSpec(
                in.getOptionalText(), name(), in.getCount(), in.getCount(), in.getUnsigned(), parameters()));
        return new MarketSettings(indices, parameters());
    }

    private Parameters parameters() {
        SortedMap<String, String> values = new TreeMap<>();
        for (int left = in.getCount(); left > 0; left--) {
            values.put(name(), name());
        }
        return new Parameters(values);
    }

    private double[] prices(int count) {
        double[] prices = new double[count];
        int scale = in.getByte();
        long digits = 0;
        for (int i = 0; i < count; i++) {
            if (scale == ByteWriter.SCALE_RAW) {
                prices[i] = in.getDouble();
            } else {
                digits += in.getSigned();
                prices[i] = digits / ByteWriter.POWERS_OF_TEN[scale];
            }
        }
        return prices;
    }

    private Levels levels(double[] prices, int best, int step, int count) {
        double[] pricesAndSizes = new double[2 * count];
        for (int level = 0; level < count; level++) {
            pricesAndSizes[2 * level] = prices[best + step * level];
            pricesAndSizes[2 * level + 1] = in.getDouble();
        }
        return Levels.of(pricesAndSizes);
    }

    public String name() {
        int known = in.getCount();
        if (known != 0) {
            return names.get(known - 1);
        }
        String name = in.getText();
        names.add(name);
        return name;
    }
}

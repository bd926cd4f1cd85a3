package io.volgrid.calculators.model;

import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One event of a market. Assets are lower case, and an instrument's prices are in its quote currency.
 *
 * <p>Names have 1 to 100 characters. Prices and sizes are finite and not negative, except that an unknown size is
 * {@link Levels#NO_SIZE}. A constructor's {@link BadInputException} names the field at fault.
 */
public sealed interface Tick {
    /** {@return the time of the event} */
    long timeMillis();

    /** {@return the tick's time, or its pinned cut} The tick counts toward the first open cut at or after this. */
    default long dueMillis() {
        return timeMillis();
    }

    /** {@return the tick inside a {@link Pinned}, or else this tick} */
    default Tick unpinned() {
        return this;
    }

    /**
     * {@return this tick if it changes an instrument's prices, or else null} It does not look inside a {@link Pinned}.
     * Hot paths call this in place of {@code instanceof}: Java 17 caches one interface per class, and threads that test
     * for two contend for that cache (JDK-8180450).
     */
    default @Nullable OnInstrument priced() {
        return null;
    }

    /** A tick that changes one instrument's prices. */
    sealed interface OnInstrument extends Tick {
        /** {@return the instrument's name} It needs a {@link Definition} unless {@link InstrumentNames} parses it. */
        String instrument();

        @Override
        default OnInstrument priced() {
            return this;
        }
    }

    /** A tick about the market's asset as a whole. */
    sealed interface OnAsset extends Tick {
        /** {@return the asset, which must be that of the tick's market} */
        String asset();
    }

    /** Replaces the whole book with one level on each side. A price of 0 is an empty side. */
    record Quote(long timeMillis, String instrument, double bid, double bidSize, double ask, double askSize)
            implements OnInstrument {
        public Quote {
            Instrument.requireName("instrument", instrument);
            BadInputException.requireAmount("bid", bid);
            BadInputException.requireAmount("ask", ask);
            Levels.requireSize("bid_size", bidSize);
            Levels.requireSize("ask_size", askSize);
        }

        /** Creates a quote with unknown sizes. */
        public Quote(long timeMillis, String instrument, double bid, double ask) {
            this(timeMillis, instrument, bid, Levels.NO_SIZE, ask, Levels.NO_SIZE);
        }

        /** {@return the quote as a book} */
        public OrderBook book() {
            return new OrderBook(Levels.of(bid, bidSize), Levels.of(ask, askSize));
        }
    }

    /** Replaces the whole book. */
    record Book(long timeMillis, String instrument, OrderBook book) implements OnInstrument {
        public Book {
            Instrument.requireName("instrument", instrument);
        }
    }

    /**
     * A trade. It sets the dragged price, unless it is a block or combo trade or its price is 0. It is ignored if its
     * id is among the instrument's last 128.
     */
    record Trade(
            long timeMillis,
            String instrument,
            double price,
            double size,
            @Nullable String id,
            boolean block,
            boolean combo)
            implements OnInstrument {
        public Trade {
            Instrument.requireName("instrument", instrument);
            BadInputException.requireAmount("price", price);
            Levels.requireSize("size", size);
            if (id != null) {
                Instrument.requireName("id", id);
            }
        }

        /** Creates an ordinary trade with no size and no id. */
        public Trade(long timeMillis, String instrument, double price) {
            this(timeMillis, instrument, price, Levels.NO_SIZE, null, false, false);
        }
    }

    /** A polled last-trade price. It counts as a trade, unless it equals the instrument's last traded price. */
    record Last(long timeMillis, String instrument, double price) implements OnInstrument {
        public Last {
            Instrument.requireName("instrument", instrument);
            BadInputException.requireAmount("price", price);
        }
    }

    /** The asset's spot price, above zero. */
    record Spot(long timeMillis, String asset, double price) implements OnAsset {
        public Spot {
            BadInputException.requirePositive("price", price);
        }
    }

    /** The venue's forward for an expiry, above zero. */
    record Forward(long timeMillis, String asset, long expiryMillis, double price) implements OnAsset {
        public Forward {
            BadInputException.requirePositive("price", price);
        }
    }

    /** The rate to one expiry, continuously compounded, as a fraction from -1 to 1. It overrides the yield curve. */
    record Rate(long timeMillis, String asset, long expiryMillis, double rate) implements OnAsset {
        public Rate {
            if (!(Math.abs(rate) <= 1)) {
                throw BadInputException.inField(
                        "rate", "is a fraction between -1 and 1 (4.3% is 0.043), but is " + rate);
            }
        }
    }

    /** The asset's circulating supply, above zero. */
    record Supply(long timeMillis, String asset, double coins) implements OnAsset {
        public Supply {
            BadInputException.requirePositive("coins", coins);
        }
    }

    /** Lists an instrument, or corrects what its name implies. */
    record Definition(long timeMillis, Instrument instrument) implements OnAsset {
        @Override
        public String asset() {
            return instrument.asset();
        }
    }

    /**
     * SOFR, Treasury yields or both, in percent from -50 to 100. The yields' keys are tenors in months or years, such
     * as {@code 1M}, {@code 1.5M} or {@code 2Y}.
     */
    record Rates(long timeMillis, @Nullable Double sofrPercent, SortedMap<String, Double> treasuryPercent)
            implements Tick {
        private static final Pattern TENOR = Pattern.compile("[1-9]\\d?(\\.\\d{1,2})?[MY]");

        public Rates {
            treasuryPercent = Collections.unmodifiableSortedMap(new TreeMap<>(treasuryPercent));
            if (sofrPercent != null) {
                BadInputException.requireWithin("sofr", sofrPercent, -50, 100);
            } else if (treasuryPercent.isEmpty()) {
                throw BadInputException.inField("sofr", "or 'treasury' is needed");
            }
            treasuryPercent.forEach((tenor, percent) -> {
                if (!TENOR.matcher(tenor).matches()) {
                    throw BadInputException.inField(
                            "treasury", "has the tenor '" + Spelling.shorten(tenor) + "': write 1M, 1.5M or 2Y");
                }
                BadInputException.requireWithin("treasury." + tenor, percent, -50, 100);
            });
        }
    }

    /** A change of the feed's state. Any state but {@code LIVE} empties the books and stops calculation. */
    record Feed(long timeMillis, State state) implements Tick {
        /** Whether the feed's data is complete. A market starts as {@code LIVE}. */
        public enum State {
            /** Connected, and still loading the books. */
            SYNCING,
            /** Connected, with complete books. */
            LIVE,
            /** Not connected. */
            DOWN
        }
    }

    /** Replaces the market's settings, from the tick's cut on. */
    record Settings(long timeMillis, MarketSettings settings) implements Tick {}

    /**
     * In a composite's market, the value of one member index at this tick's time.
     *
     * @param raw the member's value, above zero, or null with a {@code reason}
     * @param marketCapUsd spot times circulating supply, above zero, or null unless the member knew both
     * @param warnings those of the member's value, at most {@link Warning#MAX_PER_VALUE}
     */
    record Member(
            long timeMillis,
            String index,
            @Nullable Double raw,
            @Nullable Double marketCapUsd,
            @Nullable Reason reason,
            List<Warning> warnings)
            implements Tick {
        public Member {
            warnings = List.copyOf(warnings);
            if (warnings.size() > Warning.MAX_PER_VALUE) {
                throw BadInputException.inField("warnings", "may hold " + Warning.MAX_PER_VALUE + " warnings");
            }
            Instrument.requireName("index", index);
            if (raw != null) {
                BadInputException.requirePositive("raw", raw);
            } else if (reason == null) {
                throw BadInputException.inField("raw", "or 'reason' is needed");
            }
            if (marketCapUsd != null) {
                BadInputException.requirePositive("market_cap_usd", marketCapUsd);
            }
        }

        /** Creates a member tick without warnings. */
        public Member(
                long timeMillis,
                String index,
                @Nullable Double raw,
                @Nullable Double marketCapUsd,
                @Nullable Reason reason) {
            this(timeMillis, index, raw, marketCapUsd, reason, List.of());
        }

        /** {@return a copy with these warnings in place of its own} */
        public Member withWarnings(List<Warning> others) {
            return new Member(timeMillis, index, raw, marketCapUsd, reason, others);
        }
    }

    /**
     * What an index remembered of one expiry from earlier cuts, such as dVIX's mean forward. It opens the export of a
     * log whose start was deleted, and may count only toward a market's first cut.
     *
     * @param index the index's id on a server
     * @param numbers finite, and at most 16. Their meaning is private to the method and its revision
     */
    record Memory(long timeMillis, String index, String method, int revision, long expiryMillis, List<Double> numbers)
            implements Tick {
        private static final int MAX_NUMBERS = 16;

        public Memory {
            Instrument.requireName("index", index);
            Instrument.requireName("method", method);
            numbers = List.copyOf(numbers);
            if (numbers.size() > MAX_NUMBERS || !numbers.stream().allMatch(Double::isFinite)) {
                throw BadInputException.inField("numbers", "may hold " + MAX_NUMBERS + " finite numbers");
            }
        }
    }

    /**
     * An index's last calculated value, from the cut at this tick's time, so that it can be republished. Like a
     * {@link Memory}, it may count only toward a market's first cut.
     *
     * @param index the index's id on a server
     * @param reading with a number, and at most 16 terms, 256 members and {@link Warning#MAX_PER_VALUE} warnings
     */
    record LastValue(long timeMillis, String index, Reading reading) implements Tick {
        private static final int MAX_TERMS = 16;
        private static final int MAX_MEMBERS = 256;

        public LastValue {
            Instrument.requireName("index", index);
            if (reading.raw() == null) {
                throw BadInputException.inField("raw", "is missing");
            }
            requireAtMost(MAX_TERMS, "terms", reading.terms());
            requireAtMost(MAX_MEMBERS, "members", reading.members());
            requireAtMost(Warning.MAX_PER_VALUE, "warnings", reading.warnings());
            reading.members().forEach(member -> Instrument.requireName("members", member.index()));
        }

        private static void requireAtMost(int limit, String field, List<?> items) {
            if (items.size() > limit) {
                throw BadInputException.inField(field, "may hold " + limit + " " + field);
            }
        }
    }

    /** Advances the market's time, closing every cut at or before {@code timeMillis}. */
    record Clock(long timeMillis) implements Tick {}

    /**
     * A tick with the cut that it counts toward, as in an exported log.
     *
     * @param cutMillis not before the tick's time
     * @param tick neither a {@link Clock} nor a {@code Pinned}
     */
    record Pinned(long cutMillis, Tick tick) implements Tick {
        public Pinned {
            if (tick instanceof Pinned || tick instanceof Clock) {
                throw BadInputException.inField("cut", "does not apply to this tick");
            }
            if (cutMillis < tick.timeMillis()) {
                throw BadInputException.inField("cut", "lies before the tick's time");
            }
        }

        @Override
        public long timeMillis() {
            return tick.timeMillis();
        }

        @Override
        public long dueMillis() {
            return cutMillis;
        }

        @Override
        public Tick unpinned() {
            return tick;
        }
    }
}

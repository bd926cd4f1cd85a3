package io.volgrid.calculators.model;

import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One event of a market. Times are epoch milliseconds, assets lower case, and prices in the instrument's quote
 * currency. A constructor refuses what no market could send, with a {@link BadInputException} that names the field.
 */
public sealed interface Tick {
    long timeMillis();

    /** The tick counts toward the first open cut at or after this time. */
    default long dueMillis() {
        return timeMillis();
    }

    /** The tick without the cut that it may be pinned to. */
    default Tick unpinned() {
        return this;
    }

    /**
     * This tick if it changes an instrument's prices, and else null. Hot paths ask this in place of {@code instanceof}:
     * Java 17 caches one interface a class, and threads that test for two fight over that cache (JDK-8180450).
     */
    default @Nullable OnInstrument priced() {
        return null;
    }

    /** A tick that changes one instrument's prices. */
    sealed interface OnInstrument extends Tick {
        String instrument();

        @Override
        default OnInstrument priced() {
            return this;
        }
    }

    /** A tick about the market's asset as a whole. */
    sealed interface OnAsset extends Tick {
        String asset();
    }

    /** Replaces the whole book with one level a side. A price of 0 is an empty side; see {@link Levels#NO_SIZE}. */
    record Quote(long timeMillis, String instrument, double bid, double bidSize, double ask, double askSize)
            implements OnInstrument {
        public Quote {
            Instrument.requireName("instrument", instrument);
            BadInputException.requireAmount("bid", bid);
            BadInputException.requireAmount("ask", ask);
            Levels.requireSize("bid_size", bidSize);
            Levels.requireSize("ask_size", askSize);
        }

        public Quote(long timeMillis, String instrument, double bid, double ask) {
            this(timeMillis, instrument, bid, Levels.NO_SIZE, ask, Levels.NO_SIZE);
        }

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

    /** A trade. One whose id the instrument saw lately is ignored. */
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

        public Trade(long timeMillis, String instrument, double price) {
            this(timeMillis, instrument, price, Levels.NO_SIZE, null, false, false);
        }
    }

    /** A polled last-trade price: a trade, unless it repeats the instrument's previous one. */
    record Last(long timeMillis, String instrument, double price) implements OnInstrument {
        public Last {
            Instrument.requireName("instrument", instrument);
            BadInputException.requireAmount("price", price);
        }
    }

    record Spot(long timeMillis, String asset, double price) implements OnAsset {
        public Spot {
            BadInputException.requirePositive("price", price);
        }
    }

    /** The venue's forward for an expiry, in USD. */
    record Forward(long timeMillis, String asset, long expiryMillis, double price) implements OnAsset {
        public Forward {
            BadInputException.requirePositive("price", price);
        }
    }

    /** The rate to one expiry, continuously compounded, as a fraction. It wins over the curve. */
    record Rate(long timeMillis, String asset, long expiryMillis, double rate) implements OnAsset {
        public Rate {
            if (!(Math.abs(rate) <= 1)) {
                throw BadInputException.inField(
                        "rate", "is a fraction between -1 and 1 (4.3% is 0.043), but is " + rate);
            }
        }
    }

    /** The asset's circulating supply. */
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

    /** SOFR and Treasury yields in percent. Tenors are months or years: {@code 1M}, {@code 1.5M}, {@code 2Y}. */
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

    /** The feed's state. All but {@code LIVE} empty the books and hold values back. */
    record Feed(long timeMillis, State state) implements Tick {
        public enum State {
            SYNCING,
            LIVE,
            DOWN
        }
    }

    /** Replaces the market's settings, from the tick's cut on. */
    record Settings(long timeMillis, MarketSettings settings) implements Tick {}

    /**
     * In a derived market, what one member index showed at this tick's time.
     *
     * @param raw the member's value, or null with a {@code reason}
     * @param marketCapUsd spot times circulating supply, if the member knew both
     * @param warnings those of the member's value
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

        /** A member without warnings. */
        public Member(
                long timeMillis,
                String index,
                @Nullable Double raw,
                @Nullable Double marketCapUsd,
                @Nullable Reason reason) {
            this(timeMillis, index, raw, marketCapUsd, reason, List.of());
        }

        public Member withWarnings(List<Warning> others) {
            return new Member(timeMillis, index, raw, marketCapUsd, reason, others);
        }
    }

    /** Says that time has come this far. In a market's log it closes every cut at or before its time. */
    record Clock(long timeMillis) implements Tick {}

    /** A tick that names its cut, as an exported one does. */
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

package io.volgrid.protocol.files;

import io.volgrid.calculators.analytics.Spikes;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.files.input.ReadListener;
import io.volgrid.protocol.files.source.Entry;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.text.Decimals;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Warns of each rate that is a {@linkplain Spikes spike} in its series and is off by over 2 percentage points. */
final class RateSpikes {
    /** The margin keeps rounding from turning exactly 2 points, such as 2.7 - 0.7, into more. */
    private static final double MIN_POINTS = 2 + 1e-9;

    private static final int MAX_WARNINGS = 20;
    private static final int MAX_SERIES = 10_000;

    private final ReadListener listener;
    private final Set<String> warned = new HashSet<>();

    /** Least recently used first, so that over years of data only the series of past expiries are evicted. */
    private final Map<Key, Series> series = new LinkedHashMap<>(16, 0.75f, true);

    private long unreported;

    /** Identifies a series: SOFR, a Treasury tenor, or one expiry's rate. */
    private record Key(
            @Nullable MarketId market,
            @Nullable String tenor,
            @Nullable Long expiryMillis) {
        boolean isPercent() {
            return expiryMillis == null;
        }

        String name() {
            if (expiryMillis != null) {
                return "the rate for expiry " + Millis.iso(expiryMillis);
            }
            return tenor == null ? "SOFR" : "the " + tenor + " Treasury yield";
        }

        String format(double value) {
            return Decimals.format(value) + (isPercent() ? "%" : "");
        }
    }

    private record Origin(Spikes.Sample sample, Entry entry, ReadContext file) {}

    RateSpikes(ReadListener listener) {
        this.listener = listener;
    }

    /** Call with every tick, in merge order. Ticks other than rates are ignored. */
    void add(Entry entry, ReadContext file) {
        Tick tick = entry.tick().unpinned();
        if (tick instanceof Tick.Rate rate) {
            add(new Key(entry.market(), null, rate.expiryMillis()), rate.rate(), entry, file);
        } else if (tick instanceof Tick.Rates rates) {
            Double sofr = rates.sofrPercent();
            if (sofr != null) {
                add(new Key(entry.market(), null, null), sofr, entry, file);
            }
            rates.treasuryPercent()
                    .forEach((tenor, percent) -> add(new Key(entry.market(), tenor, null), percent, entry, file));
        }
    }

    void end() {
        if (unreported > 0) {
            listener.warning(unreported + " more " + (unreported == 1 ? "rate strays" : "rates stray") + " like these");
        }
    }

    private void add(Key key, double value, Entry entry, ReadContext file) {
        Spikes.Sample sample = new Spikes.Sample(entry.tick().timeMillis(), value);
        series.computeIfAbsent(key, Series::new).add(new Origin(sample, entry, file));
        if (series.size() > MAX_SERIES) {
            series.remove(series.keySet().iterator().next());
        }
    }

    private final class Series {
        private final Key key;
        private final Spikes spikes;
        private final Deque<Origin> recent = new ArrayDeque<>();

        Series(Key key) {
            this.key = key;
            spikes = new Spikes(key.isPercent() ? MIN_POINTS : MIN_POINTS / 100, this::report);
        }

        void add(Origin origin) {
            // A chain repeats its rate on every row, and files may overlap. Such copies are one sample.
            if (!recent.isEmpty() && recent.getLast().sample().equals(origin.sample())) {
                return;
            }
            if (recent.size() > Spikes.MAX_SAMPLES) {
                recent.removeFirst();
            }
            recent.addLast(origin);
            spikes.add(origin.sample().timeMillis(), origin.sample().value());
        }

        private void report(Spikes.Spike spike) {
            recent.stream()
                    .filter(origin -> spike.samples().contains(origin.sample()))
                    .forEach(origin -> warn(origin, spike));
        }

        private void warn(Origin origin, Spikes.Spike spike) {
            Entry entry = origin.entry();
            String when = entry.rateDate() == null
                    ? " at " + Millis.iso(origin.sample().timeMillis())
                    : " of " + entry.rateDate();
            String message = origin.file().place(entry.line()) + ": " + key.name() + when + " is "
                    + key.format(origin.sample().value()) + ", between "
                    + key.format(spike.before().value()) + " and "
                    + key.format(spike.after().value()) + ". It is used as it stands: check it";
            if (warned.size() == MAX_WARNINGS) {
                unreported++;
            } else if (warned.add(message)) {
                listener.warning(message);
            }
        }
    }
}

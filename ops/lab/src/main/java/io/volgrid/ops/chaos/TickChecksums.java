package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.text.TickLines;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A count and order-independent checksum of ticks per timestamp: compact, yet enough to locate a difference. */
public final class TickChecksums {
    record Sum(long ticks, long checksum) {
        Sum plus(Sum other) {
            return new Sum(ticks + other.ticks, checksum + other.checksum);
        }
    }

    private static final Sum NONE = new Sum(0, 0);
    private static final long FNV_OFFSET = 0xcbf29ce484222325L;
    private static final long FNV_PRIME = 0x100000001b3L;

    final SortedMap<Long, Sum> byTime = new TreeMap<>();

    private final Set<String> tradeIds = new HashSet<>();
    private @Nullable String doubledTrade;

    /** Ignores settings and clock ticks, since the node adds those itself. */
    public void add(Tick given) {
        Tick tick = given.unpinned();
        if (tick instanceof Tick.Trade trade && trade.id() != null && !tradeIds.add(trade.id())) {
            doubledTrade = trade.id();
        }
        if (!(tick instanceof Tick.Settings || tick instanceof Tick.Clock)) {
            long hash = TickLines.write(tick, null)
                    .chars()
                    .asLongStream()
                    .reduce(FNV_OFFSET, (sum, next) -> (sum ^ next) * FNV_PRIME);
            byTime.merge(tick.timeMillis(), new Sum(1, hash), Sum::plus);
        }
    }

    /** The id of a trade that was added twice. */
    Optional<String> doubledTrade() {
        return Optional.ofNullable(doubledTrade);
    }

    public long ticks() {
        return byTime.values().stream().mapToLong(Sum::ticks).sum();
    }

    /** Describes the earliest difference between these acknowledged ticks and the stored ones. */
    Optional<String> differenceFrom(TickChecksums stored) {
        return Stream.concat(byTime.keySet().stream(), stored.byTime.keySet().stream())
                .sorted()
                .filter(time -> !at(time).equals(stored.at(time)))
                .findFirst()
                .map(time -> "at " + Millis.iso(time) + ", " + at(time).ticks() + " ticks were acknowledged and "
                        + stored.at(time).ticks()
                        + (at(time).ticks() == stored.at(time).ticks() ? " other ones" : "") + " are stored");
    }

    private Sum at(long timeMillis) {
        return byTime.getOrDefault(timeMillis, NONE);
    }
}

package io.volgrid.node.ledger;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.stored.ClockKind;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * How a node runs the markets that it owns.
 *
 * @param clockStated whether the operator chose the clock; if not, a market keeps the one in its log
 * @param settingsFor gives a new market's settings
 * @param settingsOver given a market's stored settings, gives those that replace them
 * @param isStated whether the operator gave settings for a market; if not, it keeps those in its log
 * @param openTicks the limit on the ticks in one cut
 * @param backlogTicks writes are refused while more stored ticks than this wait for calculation
 * @param retentionMillis how long ticks are kept; 0 for ever
 */
public record MarketPolicy(
        ClockKind clock,
        boolean clockStated,
        Function<MarketId, MarketSettings> settingsFor,
        BiFunction<MarketId, MarketSettings, MarketSettings> settingsOver,
        Predicate<MarketId> isStated,
        Limits limits,
        long graceMillis,
        long oldestTickMillis,
        long maxJumpMillis,
        long openTicks,
        long backlogTicks,
        int cutsInFlight,
        long redeliverMillis,
        long checkpointTicks,
        long checkpointCuts,
        long retentionMillis) {}

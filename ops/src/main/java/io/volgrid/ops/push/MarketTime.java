package io.volgrid.ops.push;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.text.Times;

/**
 * How far a market had come before a push.
 *
 * @param closedMillis a tick that is due at or before this time is late, and counts toward the next cut
 * @param staleBeforeMillis quotes that are due before this time would put older prices in place of newer ones
 */
record MarketTime(long closedMillis, long staleBeforeMillis) {
    static final MarketTime NEW_MARKET = new MarketTime(Millis.NEVER, Millis.NEVER);

    /** From a node's description of the market. */
    static MarketTime of(JsonNode market) {
        long closedMillis = millis(market.path("closed_through"));
        // On the wall clock every file arrives after its cut has closed, so only newer data makes it stale.
        return new MarketTime(
                closedMillis,
                isOnWallClock(market) ? Math.min(closedMillis, millis(market.path("last_data"))) : closedMillis);
    }

    /** False just after a takeover on the wall clock, while the market has yet to read the time of its last data. */
    static boolean isKnown(JsonNode market) {
        return !isOnWallClock(market)
                || market.path("closed_through").isNull()
                || market.path("published_through").isTextual();
    }

    private static boolean isOnWallClock(JsonNode market) {
        return market.path("clock").asText().equals("wall");
    }

    static long millis(JsonNode time) {
        return time.isTextual() ? Times.parseMillis(time.asText()) : Millis.NEVER;
    }
}

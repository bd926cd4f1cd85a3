package io.volgrid.ops.push;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.text.Times;

/**
 * A market's progress in time before a push.
 *
 * @param closedMillis a tick that is due at or before this time is late, and counts toward the next cut
 * @param staleBeforeMillis quotes that are due before this time would replace newer prices with older ones
 */
record MarketTime(long closedMillis, long staleBeforeMillis) {
    static final MarketTime NEW_MARKET = new MarketTime(Millis.NEVER, Millis.NEVER);

    /** Reads the reply of {@code GET /v1/markets/MARKET}. */
    static MarketTime of(JsonNode market) {
        long closedMillis = millis(market.path("closed_through"));
        // On the wall clock every file arrives after its cut has closed, so only newer data makes it stale.
        return new MarketTime(
                closedMillis,
                isOnWallClock(market) ? Math.min(closedMillis, millis(market.path("last_data"))) : closedMillis);
    }

    /** False on the wall clock just after a market has moved, until it has recovered the time of its last data. */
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

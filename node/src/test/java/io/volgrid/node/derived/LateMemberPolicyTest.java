package io.volgrid.node.derived;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LateMemberPolicyTest {
    private static final MarketId WALL = MarketId.parse("wall-btc");
    private static final MarketId TICKS = MarketId.parse("ticks-btc");
    private static final long WAIT_MILLIS = 20_000;

    private long nowMillis = 1_000_000;
    private final LateMemberPolicy policy = new LateMemberPolicy(
            WAIT_MILLIS, market -> CompletableFuture.completedFuture(market.venue()), () -> nowMillis);

    @Test
    void aMemberOnTheWallClockIsGivenUpAfterTheWaitAndOneOnTheTicksClockNever() {
        long cutMillis = nowMillis + 1_000;

        nowMillis = cutMillis + WAIT_MILLIS - 1;
        assertFalse(policy.givesUpOn(WALL, cutMillis));
        nowMillis++;
        assertTrue(policy.givesUpOn(WALL, cutMillis));
        assertFalse(policy.givesUpOn(WALL, cutMillis + 1_000));
        nowMillis += Millis.DAY;
        assertFalse(policy.givesUpOn(TICKS, cutMillis));
    }

    @Test
    void anOldCutStillWaitsAfterAStartOrAFaultAndWhileTheMemberCatchesUp() {
        assertFalse(policy.givesUpOn(WALL, 0));

        nowMillis += WAIT_MILLIS;
        policy.onProgress(WALL);
        assertFalse(policy.givesUpOn(WALL, 0));

        nowMillis += WAIT_MILLIS;
        assertTrue(policy.givesUpOn(WALL, 0));
        policy.restart();
        assertFalse(policy.givesUpOn(WALL, 0));
    }
}

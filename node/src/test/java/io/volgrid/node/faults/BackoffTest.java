package io.volgrid.node.faults;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BackoffTest {
    private long nowNanos = -5;
    private final Backoff backoff = new Backoff(() -> nowNanos);

    @Test
    void pausesDoubleUpToALimitAndResetAfterATimeWithoutFailures() {
        List<Long> pausesMillis = new ArrayList<>();
        for (int failure = 0; failure < 7; failure++) {
            assertFalse(backoff.isWaiting());
            Duration pause = backoff.failed();
            pausesMillis.add(pause.toMillis());
            nowNanos += pause.toNanos() - 1;
            assertTrue(backoff.isWaiting());
            nowNanos++;
        }
        assertEquals(List.of(250L, 500L, 1_000L, 2_000L, 4_000L, 8_000L, 8_000L), pausesMillis);

        nowNanos += Duration.ofSeconds(9).toNanos();
        assertEquals(250, backoff.failed().toMillis());
    }
}

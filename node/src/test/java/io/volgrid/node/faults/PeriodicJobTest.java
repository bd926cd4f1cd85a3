package io.volgrid.node.faults;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.node.CapturedLog;
import io.volgrid.testing.Eventually;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class PeriodicJobTest {
    @Test
    void aJobSurvivesItsFailuresAndEachKindIsLoggedOnceUntilItSucceeds() {
        AtomicInteger runs = new AtomicInteger();
        Runnable job = new PeriodicJob(LoggerFactory.getLogger(PeriodicJobTest.class), "count", () -> {
            switch (runs.incrementAndGet()) {
                case 1, 2, 3, 7 -> throw new IllegalStateException("a bug");
                case 4, 5 -> throw new StackOverflowError("an error");
                default -> {}
            }
        });
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        try (CapturedLog log = new CapturedLog()) {
            ScheduledFuture<?> schedule = timer.scheduleWithFixedDelay(job, 0, 1, TimeUnit.MILLISECONDS);
            Eventually.until("it has run past its failures", () -> runs.get() > 7);
            schedule.cancel(false);

            assertEquals(2, log.containing("IllegalStateException: a bug").size());
            assertEquals(1, log.containing("StackOverflowError: an error").size());
        } finally {
            timer.shutdown();
        }
    }
}

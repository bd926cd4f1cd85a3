package io.volgrid.node.audit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.analytics.SpotSamples;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.store.Journal;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A scan that skips events must find the same samples as reading every event. */
class SpotScanTest {
    private static final int EVENTS = 60_000;
    private static final long EVENT_MILLIS = 50;

    private final List<Journal.Numbered> log = new ArrayList<>();
    private final SpotSamples expected = new SpotSamples();
    private int pagesRead;

    private SpotScan scanOfALog(double shareWithSpot) {
        Random random = new Random(7);
        for (int sequence = 1; sequence <= EVENTS; sequence++) {
            long timeMillis = sequence * EVENT_MILLIS;
            Tick tick = new Tick.Clock(timeMillis);
            if (random.nextDouble() < shareWithSpot) {
                double price = 30_000 + 100 * random.nextDouble();
                tick = new Tick.Spot(timeMillis, "btc", price);
                expected.add(timeMillis, price);
            }
            log.add(new Journal.Numbered(
                    sequence,
                    new MarketEvent.Appended(sequence - 1, TickBlock.of(List.of(tick)), List.of(), List.of(), null)));
        }
        return new SpotScan(
                from -> {
                    pagesRead++;
                    return log.subList((int) from - 1, (int) Math.min(from + 63, EVENTS));
                },
                1);
    }

    private void assertAsExpected(SpotSamples found) {
        assertTrue(expected.realised(0, Millis.HOUR, Millis.HOUR).returns() >= 5);
        assertEquals(expected.realised(0, Millis.HOUR, Millis.HOUR), found.realised(0, Millis.HOUR, Millis.HOUR));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.05, 0.005, 0.0003})
    void aScanThatIsStoppedOftenAndWhoseLogGrowsFindsEverySample(double shareWithSpot) {
        SpotScan scan = scanOfALog(shareWithSpot);
        SpotSamples found = new SpotSamples();

        assertTrue(scan.collect(EVENTS / 3, () -> true, new SpotSamples()));
        int calls = 1;
        while (!scan.collect(EVENTS + 1, () -> pagesRead % 3 != 0, found)) {
            assertTrue(calls++ < EVENTS, "each call makes progress");
        }

        assertTrue(calls > 1);
        assertAsExpected(found);
    }

    @Test
    void aBusyLogIsMostlySkipped() {
        SpotSamples found = new SpotSamples();

        assertTrue(scanOfALog(0.2).collect(EVENTS + 1, () -> true, found));

        assertAsExpected(found);
        assertTrue(pagesRead < EVENTS / 64 / 5, pagesRead + " pages");
    }
}

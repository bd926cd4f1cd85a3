package io.volgrid.node.store;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.state.MarketRules;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
    private static final MarketId MARKET = new MarketId("steps", "x");
    private static final long START = 1_700_000_000_000L;

    /** The history changes its interval, has runs of cuts in one row, and has gaps. */
    @Test
    void stepsGiveTheLastCutOfEachStep(@TempDir Path data) {
        Random random = new Random(13);
        try (Database database = Database.open(new Location.Folder(data), Duration.ZERO)) {
            Store store = Store.on(database);
            SeriesTable.Key series = store.series()
                    .register(
                            MARKET,
                            "mine",
                            MarketRules.defaults(MARKET, 1_000).indices().get(0));
            List<ValueTable.Row> rows = new ArrayList<>();
            List<Long> cuts = new ArrayList<>();
            long endMillis = START;
            long intervalMillis = 1_000;
            while (rows.size() < 1_200) {
                if (random.nextInt(40) == 0) {
                    intervalMillis = List.of(50L, 1_000L, 60_000L).get(random.nextInt(3));
                    endMillis += random.nextInt(2) * 100_000L;
                }
                long firstMillis = Millis.ceil(endMillis + 1, intervalMillis);
                endMillis = firstMillis + random.nextInt(3) * intervalMillis;
                IndexValue run = new IndexValue(
                        "mine",
                        firstMillis,
                        endMillis,
                        intervalMillis,
                        IndexValue.Status.UNAVAILABLE,
                        Reason.FEED_DOWN,
                        firstMillis,
                        Reading.missing(Reason.FEED_DOWN, List.of()));
                rows.add(new ValueTable.Row(run, 0, 0));
                run.eachCut().forEach(cut -> cuts.add(cut.timeMillis()));
            }
            store.values().insert(List.of(new ValueTable.Insert(series, 1, 0, rows)));

            for (long stepMillis : List.of(1L, 75L, 1_000L, 1_500L, 60_000L, 3_600_000L)) {
                for (int i = 0; i < 10; i++) {
                    long fromMillis = cuts.get(random.nextInt(cuts.size() / 2)) + random.nextInt(3) - 1;
                    long toMillis = fromMillis + random.nextLong(endMillis - START);
                    int limit = 1 + random.nextInt(2_000);
                    Map<Long, Long> lastByStep = new TreeMap<>();
                    for (long cut : cuts) {
                        if (cut >= fromMillis && Millis.ceil(cut, stepMillis) <= Math.min(toMillis, endMillis)) {
                            lastByStep.put(Millis.ceil(cut, stepMillis), cut);
                        }
                    }

                    List<IndexValue> found =
                            new History(store.values(), series).steps(fromMillis, toMillis, stepMillis, limit);

                    assertEquals(
                            lastByStep.values().stream().limit(limit).toList(),
                            found.stream().map(IndexValue::timeMillis).toList());
                }
            }
        }
    }
}

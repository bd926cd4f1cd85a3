package io.volgrid.protocol.recorded;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.protocol.files.TickFiles;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The methods on recorded quotes, against a separate calculation and against published values. */
class RecordedMarketsTest {
    private static final long INTERVAL = 5 * Millis.MINUTE;

    /** The separate calculation prints eight decimals. */
    private static final double RAW_TOLERANCE = 1e-8;

    /** Each asset's values by time and index, replayed once for all tests. */
    private static final Map<String, Map<String, IndexValue>> REPLAYS = new HashMap<>();

    private static List<String[]> rows(String file) throws IOException {
        return Files.readAllLines(MarketData.file(file)).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }

    private static MarketSettings settings(MarketId market, String prices, boolean isNewest) {
        List<IndexSpec> indices = new ArrayList<>();
        for (IndexSpec spec : MarketRules.defaults(market, INTERVAL).indices()) {
            boolean onMids = prices.equals("mid") && spec.parameters().values().containsKey("prices");
            Parameters parameters = onMids ? spec.parameters().with("prices", "mid") : spec.parameters();
            for (int days : spec.method().equals("vxbt") ? List.of(7, 30, 60) : List.of(spec.tenorDays())) {
                indices.add(
                        new IndexSpec(null, spec.method(), isNewest ? spec.revision() : 1, days, INTERVAL, parameters));
            }
        }
        return new MarketSettings(
                indices, isNewest ? MarketRules.withNewestDefaults(market, Parameters.NONE) : Parameters.NONE);
    }

    private static void read(List<String> files, Consumer<MarketTick> out) {
        List<String> paths =
                files.stream().map(file -> MarketData.file(file).toString()).toList();
        try (TickFiles ticks = TickFiles.open(paths, ReadOptions.DEFAULT)) {
            for (MarketTick tick = ticks.next(); tick != null; tick = ticks.next()) {
                out.accept(tick);
            }
        }
    }

    private static Map<String, IndexValue> replay(String asset, boolean isNewest) {
        return REPLAYS.computeIfAbsent(asset + isNewest, unused -> {
            Map<String, IndexValue> values = new HashMap<>();
            Map<MarketId, MarketEngine> engines = new HashMap<>();
            read(
                    Stream.of(12, 13, 14)
                            .map(day -> "deribit-2023-04/" + asset + "-2023-04-" + day + ".csv.gz")
                            .toList(),
                    next -> engines.computeIfAbsent(
                                    next.market(),
                                    id -> new MarketEngine(
                                            id,
                                            settings(id, "method", isNewest),
                                            next.tick().timeMillis()))
                            .advance(
                                    next.tick(),
                                    run -> run.eachCut()
                                            .forEach(value -> values.put(
                                                    Millis.iso(value.timeMillis()) + " " + value.index(), value))));
            return values;
        });
    }

    /** The values at the file's last tick, by index. */
    private static Map<String, IndexValue> calc(String file, String prices, boolean isNewest) {
        List<MarketTick> ticks = new ArrayList<>();
        read(List.of("snapshots/" + file), ticks::add);
        long cutMillis = ticks.get(ticks.size() - 1).tick().timeMillis();
        Map<MarketId, MarketEngine> engines = new HashMap<>();
        for (MarketTick next : ticks) {
            engines.computeIfAbsent(next.market(), id -> {
                        MarketEngine engine = new MarketEngine(id, settings(id, prices, isNewest), cutMillis);
                        engine.openAt(cutMillis);
                        return engine;
                    })
                    .accept(next.tick());
        }
        engines.values().forEach(MarketEngine::closeForAll);
        return engines.values().stream()
                .flatMap(engine -> engine.publish().stream())
                .collect(Collectors.toMap(IndexValue::index, value -> value));
    }

    @ParameterizedTest
    @CsvSource({"btc, false", "eth, false", "btc, true", "eth, true"})
    void twoDaysEqualTheSeparateCalculation(String asset, boolean isNewest) throws IOException {
        List<String[]> expected = rows("expected/" + asset + "-2023-04.csv");
        Map<String, IndexValue> values = replay(asset, isNewest);

        assertEquals(expected.size(), values.size());
        for (String[] row : expected) {
            String key = row[0] + " " + row[1];
            assertEquals(row[2], values.get(key).status().code(), key);
            if (isNewest && key.equals("2023-04-14T00:40:00Z eth-bvx-30d")) {
                // The separate calculation is of revision 1. Here alone the puts at K₀ were not viable.
                assertEquals(59.56101511, values.get(key).raw(), RAW_TOLERANCE);
                assertTrue(values.get(key).warnings().stream()
                        .anyMatch(one -> one.code().equals("atm-unpriced")));
            } else if (!row[3].isEmpty()) {
                assertEquals(Double.parseDouble(row[3]), values.get(key).raw(), RAW_TOLERANCE, key);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void snapshotsEqualTheSeparateCalculationTermByTerm(boolean isNewest) throws IOException {
        Map<String, Map<String, IndexValue>> calculated = new HashMap<>();
        for (String[] row : rows("expected/snapshots.csv")) {
            String where = String.join(",", row);
            IndexValue value = calculated
                    .computeIfAbsent(row[0] + row[3], unused -> calc(row[0], row[3], isNewest))
                    .get(row[2]);
            assertEquals(row[1], Millis.iso(value.timeMillis()), where);
            assertEquals(Double.parseDouble(row[4]), value.raw(), RAW_TOLERANCE, where);
            Term term = value.reading().terms().stream()
                    .filter(one -> Millis.iso(one.expiryMillis()).equals(row[5]))
                    .findFirst()
                    .orElseThrow();
            assertEquals(Double.parseDouble(row[6]), term.years(), 1e-15, where);
            assertEquals(Double.parseDouble(row[7]), term.forward(), 1e-9, where);
            assertEquals(row[8].isEmpty() ? null : Double.valueOf(row[8]), term.atm(), where);
            assertEquals(Integer.parseInt(row[9]), term.strikes(), where);
            assertEquals(Double.parseDouble(row[10]), term.lowest(), where);
            assertEquals(Double.parseDouble(row[11]), term.highest(), where);
            assertEquals(Double.parseDouble(row[12]), term.value(), 1e-12, where);
        }
        assertEquals(6, calculated.size());
    }

    @ParameterizedTest
    @CsvSource({"btc, 1", "eth, 2"})
    void bitVolIsNearT3sPublishedValues(String asset, int column) throws IOException {
        List<String[]> published = rows("published/t3-2023-04.csv");

        assertEquals(2, published.size());
        for (String[] row : published) {
            IndexValue value = replay(asset, true).get(row[0] + "T17:00:00Z " + asset + "-bitvol-30d");
            assertEquals(Double.parseDouble(row[column]), value.raw(), 0.15);
        }
    }

    @Test
    void bvxIsNearDeribitsDvolOnAverage() throws IOException {
        List<Double> gaps = new ArrayList<>();
        for (String[] row : rows("published/dvol-2023-04.csv")) {
            IndexValue value = replay("btc", true).get(row[0] + " btc-bvx-30d");
            if (value != null && value.raw() != null) {
                gaps.add(Math.abs(value.raw() - Double.parseDouble(row[1])));
            }
        }

        assertTrue(gaps.size() > 40, gaps.size() + " hours");
        assertEquals(0, gaps.stream().mapToDouble(gap -> gap).average().orElseThrow(), 0.2);
    }

    @Test
    void vxbtGivesCboesWorkedExample() {
        IndexValue vix = calc("cboe-vix-example-2014.csv", "method", true).values().stream()
                .filter(value -> value.index().endsWith("vxbt-30d"))
                .findFirst()
                .orElseThrow();

        assertEquals(0.0184629239, vix.reading().terms().get(0).value(), 5e-11);
        assertEquals(0.0188210077, vix.reading().terms().get(1).value(), 5e-11);
        assertEquals(13.68582054, vix.raw(), 5e-9);
    }
}

package io.volgrid.ops.sim;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.ops.cli.Volgrid;
import io.volgrid.ops.command.Console;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.text.TickLineReader;
import io.volgrid.protocol.text.TickLines;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares the indices calculated from the simulator's ticks with its closed-form true values. */
class KnownVolatilityTest {
    private static final long START = Instant.parse("2026-01-20T00:00:00Z").toEpochMilli();
    private static final long MONTH = 30 * Millis.DAY;

    @ParameterizedTest
    @CsvSource({"sim-btc,1", "sim-eth,2", "sim-sol,3", "simcme-btc,4"})
    void indicesFollowTheTruthThroughSixWeeksOfRolls(String name, long seed) {
        MarketId market = MarketId.parse(name);
        long stepMillis = 7 * Millis.HOUR;
        long startMillis = Millis.ceil(START, stepMillis);
        List<IndexSpec> indices =
                new ArrayList<>(MarketRules.defaults(market, stepMillis).indices());
        indices.add(new IndexSpec(null, "vxbt", 1, 7, stepMillis, Parameters.NONE));
        indices.add(new IndexSpec(null, "vxbt", 1, 180, stepMillis, Parameters.NONE));
        MarketEngine engine = new MarketEngine(market, new MarketSettings(indices, Parameters.NONE), startMillis);
        Simulator simulator =
                new Simulator(SimSpec.of(market, seed, startMillis).withStepMillis(stepMillis));
        Map<String, List<Double>> errors = new TreeMap<>();

        while (simulator.timeMillis() < startMillis + 42 * Millis.DAY) {
            simulator.step(tick -> engine.advance(tick, value -> {}));
            engine.advance(new Tick.Clock(simulator.timeMillis()), value -> {
                assertEquals(IndexValue.Status.CALCULATED, value.status(), value::toString);
                String index = value.index().substring(name.length() + 1);
                // dVIX takes the day's mean forward, which is the current one only at a day's first cut.
                if (!index.startsWith("dvix") || Math.floorMod(simulator.timeMillis() - 1, Millis.DAY) < stepMillis) {
                    errors.computeIfAbsent(index, unused -> new ArrayList<>())
                            .add(value.raw() / truth(simulator, index) - 1);
                }
            });
        }

        // Relative errors. Discrete strikes read up to 1% high, and a price lies anywhere in a spread of 2% or more.
        assertEquals(7, errors.size());
        errors.forEach((index, each) -> {
            assertEquals(0, each.stream().mapToDouble(error -> error).average().orElseThrow(), 0.015, index);
            each.forEach(error -> assertEquals(0, error, 0.04, index));
        });
    }

    private static double truth(Simulator simulator, String index) {
        return switch (index) {
            case "bitvol-30d" -> simulator.trueSimpleVolatility(MONTH);
            case "bitskew-30d" -> 100 - 10 * simulator.trueSkewness(MONTH);
            // The 5-delta cutoff reads 39.35 on a flat 40% smile.
            case "bvx-30d" -> simulator.trueVolatility(MONTH) * 39.35 / 40;
            default -> simulator.trueVolatility(Durations.parseMillis(index.substring(index.indexOf('-') + 1)));
        };
    }

    @Test
    void commandWritesTheSameReadableLinesEachTimeAndATruthFile(@TempDir Path folder) throws IOException {
        Path truth = folder.resolve("truth.csv");
        String[] args = {"simulate", "--market", "sim-eth,simcme-btc", "--duration", "3s", "--truth", truth.toString()};
        byte[] lines = output(Console.DONE, args);

        assertArrayEquals(lines, output(Console.DONE, args));
        TickLineReader reader = TickLines.reader(new ByteArrayInputStream(lines), Limits.DEFAULT);
        Set<String> markets = new TreeSet<>();
        while (reader.next() != null) {
            markets.add(String.valueOf(reader.market()));
        }
        assertEquals(Set.of("sim-eth", "simcme-btc"), markets);
        List<String> rows = Files.readAllLines(truth);
        assertEquals(1 + 2 * 4, rows.size());
        assertTrue(rows.get(1).startsWith("2026-01-05T12:00:00Z,sim-eth,3000.000000,70.000000,70.000000,"));
    }

    @ParameterizedTest
    @CsvSource({"--options,5", "--duration,soon", "--step,0s", "--volatility,0.5", "--market,btc", "--start,1066-10-14"
    })
    void commandRefusesBadOptionsBeforeItWrites(String option, String value) {
        assertEquals(0, output(Console.BAD_INPUT, "simulate", option, value).length);
    }

    private static byte[] output(int status, String... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        assertEquals(status, Volgrid.run(InputStream.nullInputStream(), out, OutputStream.nullOutputStream(), args));
        return out.toByteArray();
    }
}

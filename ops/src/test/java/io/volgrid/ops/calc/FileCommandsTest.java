package io.volgrid.ops.calc;

import static io.volgrid.ops.cli.Ran.volgrid;
import static io.volgrid.ops.cli.SimulatedFiles.at;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.cli.SimulatedFiles;
import io.volgrid.ops.cli.Volgrid;
import io.volgrid.ops.command.Console;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileCommandsTest {
    private static final List<String> JSON = List.of("--format", "json");

    @TempDir
    static Path folder;

    private static Path btc;
    private static Path eth;
    private static Path okx;

    @BeforeAll
    static void simulate() {
        btc = SimulatedFiles.write(folder, "sim-btc", 0, 10);
        eth = SimulatedFiles.write(folder, "sim-eth", 3, 70);
        okx = SimulatedFiles.write(folder, "okx-btc", 5, 5);
    }

    @Test
    void namesCarryAVenueOnlyWhenAskedForOrNeeded() {
        assertEquals(
                List.of("btc-bitvol-30d", "btc-bitskew-30d", "btc-bvx-30d", "btc-vxbt-30d", "btc-dvix-7d"),
                volgrid("calc", btc, JSON).done().indices());
        for (String command : List.of("calc", "replay")) {
            assertEquals(
                    List.of("sim-btc-vxbt-7d"),
                    volgrid(command, btc, "--index=sim-btc-vxbt-7d", JSON).indices());
            assertEquals(
                    List.of("btc-vxbt-60d", "eth-vxbt-60d"),
                    volgrid(command, btc, eth, "--index=vxbt-60d", JSON).indices());
            assertEquals(
                    Set.of("okx-btc-bvx-30d", "sim-btc-bvx-30d"),
                    Set.copyOf(
                            volgrid(command, btc, okx, "--index=btc-bvx", JSON).indices()));
        }
    }

    @Test
    void aSeriesHasOneRowPerCutInTimeOrderEvenFromConcatenatedMarkets() throws IOException {
        Path joined = SimulatedFiles.save(folder, Files.readString(eth) + Files.readString(btc));

        Ran ran = volgrid("replay", joined, "--index=vxbt", JSON).done();

        List<String> times =
                ran.json().stream().map(row -> row.get("time").asText()).toList();
        assertEquals(times.stream().sorted().toList(), times);
        assertEquals(
                ran.out(), volgrid("replay", btc, eth, "--index=vxbt", JSON).out());
        // BTC's last tick is at 9 s and ETH's at 72 s: 30 s until BTC is silent, 10 s republished, then no value.
        List<JsonNode> rows = ran.json("btc-vxbt-30d");
        assertEquals(73, rows.size());
        assertEquals(70, ran.json("eth-vxbt-30d").size());
        for (int second = 0; second < rows.size(); second++) {
            JsonNode row = rows.get(second);
            assertEquals(Millis.iso(at(second)), row.get("time").asText());
            assertEquals(
                    second <= 39 ? "calculated" : second <= 49 ? "republished" : "unavailable",
                    row.get("status").asText());
            assertFalse(row.has("until"));
        }
        assertEquals(Millis.iso(at(39)), rows.get(49).get("calculated_at").asText());
        assertTrue(rows.get(50).get("raw").isNull());
    }

    @Test
    void calcAtACutEqualsTheSeriesThere() {
        String indices = "--index=bitvol,bitskew,bvx,vxbt";
        List<String> series =
                volgrid("replay", eth, indices, JSON).out().lines().toList();

        Ran cut = volgrid("calc", eth, indices, "--at", at(23), JSON).done();

        assertEquals(series.subList(20 * 4, 21 * 4), cut.out().lines().toList());
    }

    @Test
    void aSilentMarketExitsWithOneAndSaysWhatWouldHelp() {
        Ran silent = volgrid("calc", btc, "--at", at(100)).said("last data is from", "--every 2m");

        assertEquals(Console.FAILED, silent.status());
        assertTrue(silent.out().contains("market-silent"));
        volgrid("calc", btc, "--at", at(100), "--every", "2m").done();
    }

    @Test
    void anExplanationAddsUpToEachTerm() {
        for (JsonNode value : volgrid("calc", btc, "--explain", JSON).done().json()) {
            int used = 0;
            for (JsonNode expiry : value.get("expiries")) {
                double sum = expiry.get("adjustment").asDouble();
                for (JsonNode strike : expiry.get("strikes")) {
                    sum += strike.get("contribution").asDouble();
                }
                if (expiry.get("used").asBoolean()) {
                    JsonNode term = value.get("terms").get(used++);
                    assertEquals(
                            term.path("variance").asDouble()
                                    + term.path("skewness").asDouble(),
                            sum,
                            1e-12);
                }
            }
            assertEquals(2, used, value.get("index").asText());
        }
        assertTrue(volgrid("calc", btc, "--explain").out().contains("contribution"));
        List<String> csv =
                volgrid("calc", btc, "--explain", "--format=csv").out().lines().toList();
        assertEquals(
                Set.of(16), csv.stream().map(row -> row.split(",", -1).length).collect(Collectors.toSet()));
    }

    @Test
    void aSettingsTickAppliesUnlessOptionsOverrideIt() {
        IndexSpec own = new IndexSpec("desk", "vxbt", 1, 45, 5 * Millis.SECOND, Parameters.NONE);
        List<Tick> ticks = new ArrayList<>(SimulatedFiles.ticks("sim-btc", 0, 11));
        ticks.add(0, new Tick.Settings(at(0), new MarketSettings(List.of(own), Parameters.NONE)));
        Path export = SimulatedFiles.write(folder, "sim-btc", ticks);

        assertEquals(3, volgrid("replay", export, JSON).json("desk").size());
        assertEquals(List.of("desk"), volgrid("replay", export, JSON).indices());
        assertEquals(
                6,
                volgrid("replay", export, "--every=2s", "--index=desk", JSON)
                        .json()
                        .size());
        Ran added = volgrid("replay", export, "--index=bvx", JSON);
        assertEquals(List.of("btc-bvx-30d"), added.indices());
        assertEquals(3, added.json().size());
    }

    @Test
    void aSettingsFileDefinesIndicesWithTheirParameters() {
        Path config =
                SimulatedFiles.save(folder, "volgrid.indices.mine { market = sim-btc, method = bitvol, prices = mid }");

        JsonNode mine =
                volgrid("calc", btc, "--config", config, JSON).json("mine").get(0);

        assertEquals(raw("--prices=mid"), mine.get("raw").asDouble());
        assertNotEquals(raw("--prices=dragged"), mine.get("raw").asDouble());
    }

    private static double raw(String prices) {
        return volgrid("calc", btc, "--index=bitvol", prices, JSON)
                .json()
                .get(0)
                .get("raw")
                .asDouble();
    }

    @Test
    void convertedLinesOnStandardInputGiveTheSameSeries() {
        String lines = volgrid("convert", btc, eth).done().out();

        assertEquals(
                volgrid("replay", btc, eth, "--format=csv").out(),
                Ran.withInput(lines, "replay", "-", "--format=csv").done().out());
    }

    @Test
    void badInputIsRefusedWithItsCause() {
        volgrid("replya").refusedWith("'replay'");
        volgrid("calc").refusedWith("FILE");
        volgrid("calc", btc, "--formt=csv").refusedWith("--format");
        volgrid("calc", folder.resolve("absent.csv")).refusedWith("absent.csv");
        volgrid("calc", SimulatedFiles.save(folder, "")).refusedWith();
        volgrid("calc", btc, "--index=btc-bitvl-30d").refusedWith("'btc-bitvol-30d'");
        volgrid("replay", btc, "--index=eth-bvx-30d", "--index=bvx")
                .refusedWith("eth-bvx-30d matches nothing", "sim-btc");
        volgrid("calc", btc, "--index=composite-dvix-7d").refusedWith("each member");
        volgrid("calc", btc, "--index=vxbt-0d").refusedWith("tenor");
        volgrid("calc", btc, "--at=2020-01-01T00:00:00Z").refusedWith("the first is at " + Millis.iso(at(0)));
        volgrid("calc", btc, "--rate=4.3").refusedWith("--rate", "0.043");
        volgrid("calc", btc, "--prices=mids").refusedWith("'mid'");
        volgrid("replay", btc, "--every=5").refusedWith("--every", "unit");
        volgrid("replay", btc, "--every=0s").refusedWith("--every", "10ms");
        volgrid("calc", btc, "--config", SimulatedFiles.save(folder, "volgrid { every = "))
                .refusedWith();
        volgrid("calc", btc, "--config", SimulatedFiles.save(folder, "volgrid.indexes {}"))
                .refusedWith("indexes", "nearest");
        volgrid("push", btc, "--to=ftp://127.0.0.1").refusedWith("--to");
    }

    @Test
    void theLimitsOnMarketsAndInstrumentsHold() {
        for (String command : List.of("calc", "replay")) {
            volgrid(command, btc, eth, "--config", SimulatedFiles.save(folder, "volgrid.limits.markets = 1"))
                    .refusedWith("volgrid.limits.markets", " line ");
            volgrid(command, btc, "--config", SimulatedFiles.save(folder, "volgrid.limits.instruments = 100"))
                    .refusedWith("100 live instruments");
            volgrid(command, btc, "--config", SimulatedFiles.save(folder, "volgrid.limits.instruments = 400"))
                    .done();
        }
    }

    @Test
    void aClosedPipeEndsTheCommandQuietlyButAFullDiskFailsIt() {
        assertEquals(new Ran(Console.DONE, "", ""), writeFailing("Broken pipe"));
        assertEquals(
                Console.FAILED,
                writeFailing("No space left on device").said("No space").status());
    }

    private static Ran writeFailing(String cause) {
        OutputStream broken = new OutputStream() {
            @Override
            public void write(int oneByte) throws IOException {
                throw new IOException(cause);
            }
        };
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Volgrid.run(InputStream.nullInputStream(), broken, err, "convert", eth.toString());
        return new Ran(status, "", err.toString(StandardCharsets.UTF_8));
    }

    @Test
    void theVariancePremiumOfASpotThatSwingsByAKnownStep() {
        List<Tick> ticks = new ArrayList<>(SimulatedFiles.ticks("sim-btc", 20, 1));
        double spot = ticks.stream()
                .filter(Tick.Spot.class::isInstance)
                .mapToDouble(tick -> ((Tick.Spot) tick).price())
                .max()
                .orElseThrow();
        for (int step = 0; step <= 12; step++) {
            ticks.add(new Tick.Spot(at(20 + 300 * step), "btc", spot * Math.exp(step % 2 * 0.002)));
        }
        Path file = SimulatedFiles.write(folder, "sim-btc", ticks);

        JsonNode row = volgrid("variance-premium", file, "--tenor=7d", JSON)
                .done()
                .json()
                .get(0);

        // Every five-minute return is 0.2%, and a year has 105,120 of them.
        double realised = 0.002 * 0.002 * 105_120;
        double implied = volgrid("term-structure", file, "--at", at(20), JSON)
                .json("btc-vxbt-7d")
                .get(0)
                .get("raw")
                .asDouble();
        assertEquals(realised - implied * implied / 1e4, row.get("premium").asDouble(), 1e-9);
        assertEquals(12.0 / (7 * 288), row.get("coverage").asDouble(), 1e-12);
    }

    @Test
    void theSmilesAtTheMoneyDeltaIsTheBlackDelta() {
        JsonNode point = volgrid("smile", btc, JSON).done().json().stream()
                .filter(row -> row.get("moneyness").asDouble() == 1)
                .findFirst()
                .orElseThrow();

        // N(d1) with d1 = σ√T / 2, to first order; the next term is under 1e-4.
        double d1 = point.get("volatility").asDouble() * Math.sqrt(30 / 365.0) / 2;
        assertEquals(
                0.5 + d1 / Math.sqrt(2 * Math.PI), point.get("sticky_strike").asDouble(), 1e-4);
        assertEquals(
                Console.FAILED,
                volgrid("smile", btc, "--tenor=3000d").said("no-expiries").status());
    }
}

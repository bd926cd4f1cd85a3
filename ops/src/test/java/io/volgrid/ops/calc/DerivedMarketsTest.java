package io.volgrid.ops.calc;

import static io.volgrid.ops.cli.Ran.volgrid;
import static io.volgrid.ops.cli.SimulatedFiles.at;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.cli.SimulatedFiles;
import io.volgrid.ops.command.Console;
import io.volgrid.protocol.Retiming;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DerivedMarketsTest {
    private static final List<String> JSON = List.of("--format", "json");
    private static final String SUPPLIES = "volgrid.markets { sim-btc.supply = 2e7, sim-eth.supply = 1.2e8 }";

    @TempDir
    Path folder;

    @Test
    void theCompositeWeighsItsMembersFromTheFirstCutThatAllHave() {
        List<Path> files =
                List.of(SimulatedFiles.write(folder, "sim-btc", 0, 10), SimulatedFiles.write(folder, "sim-eth", 4, 60));

        Ran ran = volgrid("replay", files, "--index=dvix,composite-dvix-7d", "--config", config(SUPPLIES), JSON)
                .done();

        List<JsonNode> composite = ran.json("composite-dvix-7d");
        assertEquals(60, composite.size());
        for (int second = 4; second <= 39; second++) {
            JsonNode btc = ran.json("btc-dvix-7d").get(second);
            JsonNode eth = ran.json("eth-dvix-7d").get(second - 4);
            double btcShare = cap(btc) / (cap(btc) + cap(eth));
            JsonNode value = composite.get(second - 4);
            assertEquals(btc.get("time"), value.get("time"));
            assertEquals(btcShare * raw(btc) + (1 - btcShare) * raw(eth), raw(value), 1e-12);
            assertEquals(btcShare, value.get("members").get(0).get("weight").asDouble(), 1e-15);
        }
        // BTC is silent after 39 s. The composite republishes for 10 s, not for its member's 10 s and then its own.
        assertEquals("republished", composite.get(49 - 4).get("status").asText());
        assertEquals("unavailable", composite.get(50 - 4).get("status").asText());
        assertEquals("market-silent", composite.get(50 - 4).get("reason").asText());
    }

    @Test
    void calcGivesACompositeOrReportsTheMissingSupply() {
        List<Path> files =
                List.of(SimulatedFiles.write(folder, "sim-btc", 0, 3), SimulatedFiles.write(folder, "sim-eth", 0, 3));

        Ran without = volgrid("calc", files, "--index=composite-dvix-7d").said("supply");
        Ran with = volgrid("calc", files, "--index=composite-dvix-7d", "--config", config(SUPPLIES), JSON)
                .done();

        assertEquals(Console.FAILED, without.status());
        assertEquals(List.of("composite-dvix-7d"), with.indices());
        assertEquals(2, with.json().get(0).get("members").size());
    }

    @Test
    void aCompositeHasItsMembersWarnings() {
        List<Tick> eth = SimulatedFiles.ticks("sim-eth", 0, 3);
        List<Tick> crossed = new ArrayList<>(eth);
        worsened(eth, 1, 0.5).stream()
                .filter(tick ->
                        tick instanceof Tick.Quote quote && quote.instrument().endsWith("-C") && quote.bid() > 0.2)
                .forEach(tick -> crossed.add(Retiming.at(at(2), tick)));
        List<Path> files = List.of(
                SimulatedFiles.write(folder, "sim-btc", 0, 3), SimulatedFiles.write(folder, "sim-eth", crossed));

        Ran ran = volgrid("calc", files, "--index=dvix,composite-dvix-7d", "--config", config(SUPPLIES), JSON)
                .done();

        JsonNode own = ran.json("eth-dvix-7d").get(0).get("warnings");
        JsonNode passedOn = ran.json("composite-dvix-7d").get(0).get("warnings");
        assertEquals("bad-quote", own.at("/0/code").asText());
        assertEquals(own.findValuesAsText("instrument"), passedOn.findValuesAsText("instrument"));
        assertTrue(passedOn.at("/0/message").asText().startsWith("sim-eth-dvix-7d"), passedOn.toString());
    }

    @Test
    void aPoolOfOneMarketHasThatMarketsDvix() {
        Path config = config("volgrid.pools.all-btc.members = [sim-btc]");

        Ran ran = volgrid("replay", SimulatedFiles.write(folder, "sim-btc", 0, 30), "--config", config, JSON)
                .done();

        List<JsonNode> pooled = ran.json("all-btc-dvix-7d");
        assertEquals(30, pooled.size());
        for (int cut = 0; cut < pooled.size(); cut++) {
            assertEquals(raw(ran.json("btc-dvix-7d").get(cut)), raw(pooled.get(cut)), 1e-10);
        }
    }

    @Test
    void aPoolTakesTheBestBidAndTheBestOffer() {
        // One venue has the true bids under wide asks, and the other the true asks over low bids.
        List<Tick> truth = SimulatedFiles.ticks("sim-btc", 0, 1);
        Path bids = SimulatedFiles.write(folder, "one-btc", worsened(truth, 1, 1.5));
        Path asks = SimulatedFiles.write(folder, "two-btc", worsened(truth, 0.5, 1));
        Path config = config("volgrid.pools.all-btc.members = [one-btc, two-btc]");

        Ran ran = volgrid("calc", bids, asks, "--config", config, JSON).done();

        double expected = raw(volgrid("calc", SimulatedFiles.write(folder, "sim-btc", truth), "--index=dvix", JSON)
                .json()
                .get(0));
        assertEquals(expected, raw(ran.json("all-btc-dvix-7d").get(0)), 1e-10);
        assertTrue(raw(ran.json("one-btc-dvix-7d").get(0)) > expected + 1);
    }

    @Test
    void aPoolContinuesWithoutASilentMemberAndIsDownWithNone() throws IOException {
        Path brief = SimulatedFiles.write(folder, "one-btc", 0, 5);
        List<Tick> ticks = new ArrayList<>(SimulatedFiles.ticks("two-btc", 2, 150));
        ticks.add(new Tick.Clock(at(200)));
        Path longer = SimulatedFiles.write(folder, "two-btc", ticks);
        Path config = config("""
                volgrid.pools.all-btc.members = [one-btc, two-btc]
                volgrid.indices { all-btc-dvix-7d.forward = current, two-btc-dvix-7d.forward = current, one-btc-dvix-7d {} }
                """);

        Ran ran = volgrid("replay", brief, longer, "--config", config, JSON).done();

        List<JsonNode> pooled = ran.json("all-btc-dvix-7d");
        assertEquals(199, pooled.size());
        assertEquals(raw(ran.json("two-btc-dvix-7d").get(140)), raw(pooled.get(140)), 1e-10);
        assertEquals("feed-down", pooled.get(198).get("reason").asText());
        Path oneAfterTheOther = SimulatedFiles.save(folder, Files.readString(longer) + Files.readString(brief));
        volgrid("replay", oneAfterTheOther, "--config", config).refusedWith("a file of its own");
    }

    private static List<Tick> worsened(List<Tick> ticks, double bidFactor, double askFactor) {
        return ticks.stream()
                .map(tick ->
                        tick instanceof Tick.Quote quote && quote.instrument().matches(".*-[CP]")
                                ? new Tick.Quote(
                                        quote.timeMillis(),
                                        quote.instrument(),
                                        quote.bid() * bidFactor,
                                        quote.ask() * askFactor)
                                : tick)
                .toList();
    }

    private Path config(String text) {
        return SimulatedFiles.save(folder, text);
    }

    private static double raw(JsonNode value) {
        assertEquals("calculated", value.get("status").asText(), value.toString());
        return value.get("raw").asDouble();
    }

    private static double cap(JsonNode value) {
        return value.get("market_cap_usd").asDouble();
    }
}

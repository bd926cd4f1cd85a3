package io.volgrid.ops.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.protocol.text.TickLines;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.RandomMarket;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Input within the limits that makes a message larger than the transport's frame of 256 KiB, on two nodes. */
class LargeMessagesTest {
    private static final long START = Instant.parse("2026-01-05T12:00:00Z").toEpochMilli();
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private static Postgres postgres;
    private static InProcessCluster cluster;
    private static List<NodeClient> nodes;

    @BeforeAll
    static void start() {
        postgres = Postgres.start();
        // Local messages are serialised too, so that the outcome does not depend on where the shards are.
        cluster = InProcessCluster.start(
                2,
                ConfigFactory.parseMap(Map.of("volgrid.db", postgres.newDatabase())),
                "volgrid.clock = ticks, akka.actor.serialize-messages = on");
        nodes = cluster.all().stream()
                .map(node -> NodeClient.onPort(node.httpPort()))
                .toList();
    }

    @AfterAll
    static void stop() {
        cluster.close();
        postgres.close();
    }

    @Test
    void thousandsOfInstrumentsMoveToAnotherExpiry() {
        List<Tick> ticks = opening("vxbt", 1, () -> Parameters.NONE);
        for (int cut = 0; cut < 3; cut++) {
            long expiry = START + (cut % 2 == 0 ? 20 : 50) * Millis.DAY;
            for (int i = 0; i < 2_800; i++) {
                String name = "%0100d".formatted(i);
                Instrument option = new Instrument(
                        name, "x", Instrument.Kind.CALL, expiry, 105.5 + i, Instrument.Currency.USD, null, true);
                ticks.add(new Tick.Definition(START + 1_000 * cut, option));
            }
            // It has a price, so if it stayed in its old expiry, the value would differ.
            ticks.add(new Tick.Quote(START + 1_000 * cut, "%0100d".formatted(0), 0.5, 0.6));
        }

        assertServedAsReplayed(new MarketId("moved", "x"), ticks, "calculated");
    }

    @Test
    void theMostIndicesHaveTheLongestParameters() {
        // A wide space is three bytes, and a number may have spaces around it.
        Parameters padded = Parameters.NONE.with("option-step", "1" + "\u3000".repeat(1_600));

        assertServedAsReplayed(new MarketId("padded", "x"), opening("bvx", 64, () -> padded), "calculated");
    }

    @Test
    void oneTickIsLargerThanAFrame() {
        Random random = new Random(1);
        Supplier<Parameters> incompressible = () -> Parameters.NONE.with(
                "members",
                random.ints(1_900, 0x4e00, 0xd000).mapToObj(Character::toString).collect(Collectors.joining()));

        assertServedAsReplayed(new MarketId("settings", "x"), opening("dvix", 64, incompressible), "unavailable");
    }

    @Test
    void aRefusalQuotesLongInput() {
        MarketId market = new MarketId("refused", "x");
        IndexSpec unknown = new IndexSpec(null, "m".repeat(300_000), 1, 30, 1_000, Parameters.NONE);
        post(market, "first", lines(market, List.of(new Tick.Spot(START, "x", 1))));

        HttpResponse<String> reply = post(
                market,
                "second",
                lines(
                        market,
                        List.of(new Tick.Settings(START, new MarketSettings(List.of(unknown), Parameters.NONE)))));

        assertEquals(400, reply.statusCode());
        assertTrue(reply.body().contains("unknown method"), reply.body());
    }

    private static List<Tick> opening(String method, int indices, Supplier<Parameters> parameters) {
        List<IndexSpec> specs = IntStream.range(0, indices)
                .mapToObj(i -> new IndexSpec(method + "-number-" + i, method, 1, 30, 1_000, parameters.get()))
                .toList();
        List<Tick> ticks = new ArrayList<>();
        ticks.add(new Tick.Settings(START, new MarketSettings(specs, Parameters.NONE)));
        ticks.addAll(new RandomMarket(3, "x", START, Millis.DAY).opening(START));
        return ticks;
    }

    private static void assertServedAsReplayed(MarketId market, List<Tick> ticks, String status) {
        ticks.add(new Tick.Clock(START + 2_000));
        String lines = lines(market, ticks);
        Ran replay = Ran.withInput(lines, "replay", "-", "--format", "json").done();

        assertEquals(200, post(market, "all", lines).statusCode());

        Map<String, List<JsonNode>> expected = replay.json().stream()
                .collect(Collectors.groupingBy(value -> value.get("index").asText()));
        expected.forEach((index, values) -> {
            assertEquals(status, values.get(2).get("status").asText(), index);
            for (NodeClient node : nodes) {
                Eventually.until(
                        index + " has its last value",
                        () -> node.get("/v1/indices/" + index).orElseThrow().equals(values.get(2)));
            }
            assertIterableEquals(values, nodes.get(1).history(index), index);
        });
    }

    private static HttpResponse<String> post(MarketId market, String key, String lines) {
        return nodes.get(0).post(market, key, lines, TIMEOUT).orElseThrow();
    }

    private static String lines(MarketId market, List<Tick> ticks) {
        return ticks.stream().map(tick -> TickLines.write(tick, market) + "\n").collect(Collectors.joining());
    }
}

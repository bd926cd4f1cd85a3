package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.cli.Ran;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** After retention has deleted the start of a log, replay and push of its export give the values that were served. */
class TrimmedExportTest {
    private static final Instant START = Instant.parse("2026-01-05T12:00:00Z");

    /** The logs are trimmed at this cut. The feed of sim-eth is down for the next three. */
    private static final int TRIMMED = 6;

    private static final int END = 12;
    private static final String SETTINGS = """
            volgrid {
              every = 1s, retention = 1ms, store.checkpoint-cuts = 1
              markets.sim-btc.supply = 19e6, markets.sim-eth.supply = 120e6
              pools.both-btc.members = [sim-btc, twin-btc]
              composites.mixed.members = [sim-btc-dvix-7d, sim-eth-dvix-7d]
            }
            """;

    @TempDir
    static Path folder;

    private static final Map<String, List<JsonNode>> SERVED = new TreeMap<>();
    private static final List<String> MARKETS = List.of("sim-btc", "sim-eth", "both-btc", "composite-mixed");
    private static LoopbackNode target;

    @BeforeAll
    static void serveAndExport() throws IOException {
        List<String> lines = Ran.volgrid(
                        "simulate",
                        "--market=sim-btc,sim-eth,twin-btc",
                        "--start=" + START,
                        "--duration=" + END + "s",
                        "--options=200")
                .done()
                .out()
                .lines()
                .toList();
        Path data = folder.resolve("source");
        try (LoopbackNode node = new LoopbackNode(data, SETTINGS)) {
            for (int cut = 0; cut <= TRIMMED; cut++) {
                publish(node, lines, cut);
            }
            long trimmedMillis = START.plusSeconds(TRIMMED).toEpochMilli();
            for (String market : MARKETS) {
                Eventually.until(
                        market + " has the checkpoint",
                        () -> node.store()
                                .checkpoints()
                                .after(MarketId.parse(market), trimmedMillis - 1)
                                .isPresent());
            }
            publish(node, lines, TRIMMED + 1);
            for (String market : MARKETS) {
                Eventually.until(
                        market + " is trimmed",
                        () -> Ran.volgrid("export", market, "--data", data)
                                .err()
                                .contains(timeOf(TRIMMED)));
            }
        }
        try (LoopbackNode node = new LoopbackNode(data, SETTINGS.replace("1ms", "forever"))) {
            for (int cut = TRIMMED + 2; cut <= END; cut++) {
                publish(node, lines, cut);
            }
            for (String market : MARKETS) {
                SERVED.put(market, history(node, market));
                Files.writeString(
                        exportOf(market),
                        Ran.volgrid("export", market, "--data", data).done().out());
            }
        }
        target = new LoopbackNode(folder.resolve("target"), "volgrid.store.checkpoint-cuts = 1");
    }

    @AfterAll
    static void stop() {
        target.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sim-btc", "sim-eth", "both-btc", "composite-mixed"})
    void replayAndPushGiveTheServedValues(String market) throws IOException {
        List<JsonNode> served = SERVED.get(market);
        String status = market.endsWith("btc") ? "calculated" : "republished";
        assertEquals(status, served.get(0).get("status").asText());
        Ran replay = Ran.volgrid("replay", exportOf(market), "--format=json").done();

        assertIterableEquals(
                withoutIds(served),
                withoutIds(replay.indices().stream()
                        .sorted()
                        .flatMap(index -> replay.json(index).stream())
                        .toList()));

        target.push(exportOf(market));

        assertIterableEquals(served, history(target, market));
        Ran.volgrid("verify", "--market", market, "--data", folder.resolve("target"))
                .done();
        Ran.volgrid("verify", "--market", market, "--data", folder.resolve("target"), "--from", timeOf(TRIMMED + 3))
                .done();
    }

    @Test
    void aMarketWithHistoryRefusesAllOfIt() throws IOException {
        String spot = "{\"type\":\"spot\",\"time\":\"%s\",\"market\":\"live-btc\",\"price\":1}\n";
        String earlier = spot.formatted(timeOf(0)) + spot.formatted(timeOf(1));
        Path export = folder.resolve("renamed.jsonl");
        Files.writeString(export, Files.readString(exportOf("sim-btc")).replace("sim-btc", "live-btc"));
        assertEquals(200, target.post("live-btc", "earlier", earlier).statusCode());

        Ran.volgrid("push", export, "--to", target.url("")).refusedWith("line 2", "only for a market's first cut");
        Ran replay = Ran.withInput(earlier + Files.readString(export), "replay", "-");

        assertEquals(3, target.json("/v1/markets/live-btc").get("ticks").asInt());
        assertEquals(2, replay.said("only for a market's first cut").status());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            memory     | "method":"dvix","revision":2,"expiry":"2026-02-01T08:00Z","numbers":[20458,3]     | numbers
            memory     | "method":"dvix","revision":2,"expiry":"2026-02-01T08:00Z","numbers":[20458,0,1]   | numbers
            memory     | "method":"dvix","revision":2,"expiry":"2026-02-01T08:00Z","numbers":[20459,3,1]   | numbers
            memory     | "method":"dvix","revision":2,"expiry":"2026-02-01T08:00Z","numbers":[20458,3,-1]  | numbers
            memory     | "method":"dvix","revision":2,"expiry":"2026-02-01T08:00Z","numbers":[20458,3,"x"] | numbers
            memory     | "method":"vxbt","revision":1,"expiry":"2026-02-01T08:00Z","numbers":[20458,3,1]   | numbers
            memory     | "method":"dvix","revision":9,"expiry":"2026-02-01T08:00Z","numbers":[20458,3,1]   | revision
            last_value | "raw":-1                                                                          | raw
            last_value | "raw":50,"figures":{"value":1}                                                    | figures
            last_value | "raw":50,"terms":[{"expiry":"2026-02-01T08:00Z"}]                                 | years
            """)
    void aBadLineIsRefusedAndCreatesNoMarket(String type, String fields, String field) throws IOException {
        String line = "{\"type\":\"%s\",\"time\":\"%s\",\"market\":\"bad-btc\",\"index\":\"mine\",%s}"
                .formatted(type, START, fields);

        HttpResponse<String> reply = target.post("bad-btc", "bad", line);

        assertEquals(400, reply.statusCode(), reply.body());
        assertEquals(
                field, LoopbackNode.JSON.readTree(reply.body()).path("field").asText());
        assertEquals(404, target.get("/v1/markets/bad-btc").statusCode());
        Ran.withInput(line, "replay", "-").refusedWith(field);
    }

    private static void publish(LoopbackNode node, List<String> lines, int cut) {
        String time = "\"time\":\"" + timeOf(cut) + "\"";
        for (String market : List.of("sim-btc", "sim-eth", "twin-btc")) {
            String batch = lines.stream()
                    .filter(line -> line.contains(time) && line.contains("\"" + market + "\""))
                    .collect(Collectors.joining(
                            "\n", "", "\n" + extraLine(market, cut).replace("@", time)));
            Eventually.until(
                    "cut " + cut + " is stored",
                    () -> node.post(market, "cut-" + cut, batch + "\n{\"type\":\"clock\"," + time + "}")
                                    .statusCode()
                            == 200);
        }
        for (String market : MARKETS) {
            Eventually.until(
                    market + " has cut " + cut,
                    () -> Ran.parse(node.get("/v1/markets/" + market).body())
                            .path("published_through")
                            .asText()
                            .equals(timeOf(cut)));
        }
    }

    private static String extraLine(String market, int cut) {
        if (!market.equals("sim-eth")) {
            return "";
        }
        return switch (cut) {
            case 0 ->
                "{\"type\":\"instrument\",@,\"instrument\":\"brief\",\"kind\":\"future\",\"expiry\":\"" + timeOf(2)
                        + "\"}";
            case TRIMMED + 1 -> "{\"type\":\"feed\",@,\"state\":\"down\"}";
            case TRIMMED + 2 -> "{\"type\":\"last\",@,\"instrument\":\"brief\",\"price\":1}";
            case TRIMMED + 4 -> "{\"type\":\"feed\",@,\"state\":\"live\"}";
            default -> "";
        };
    }

    /** The values after the trimmed cut, by index and then by time. */
    private static List<JsonNode> history(LoopbackNode node, String market) throws IOException {
        List<JsonNode> values = new ArrayList<>();
        for (String index : node.json("/v1/markets/" + market).findValuesAsText("index").stream()
                .sorted()
                .toList()) {
            JsonNode page = node.json("/v1/indices/" + index + "/history?from=" + timeOf(TRIMMED + 1));
            assertEquals(END - TRIMMED, page.get("values").size(), index);
            page.get("values").forEach(values::add);
        }
        assertFalse(values.isEmpty());
        return values;
    }

    /** Replay leaves the venue out of an index's id. */
    private static List<String> withoutIds(List<JsonNode> values) {
        return values.stream()
                .map(value -> value.toString().replaceFirst("\"index\":\"[^\"]*\"", ""))
                .toList();
    }

    private static Path exportOf(String market) {
        return folder.resolve(market + ".jsonl");
    }

    private static String timeOf(int cut) {
        return START.plusSeconds(cut).toString();
    }
}

package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.text.TickLineReader;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects each market's results as a user would, with the export, replay and verify commands. */
public record ResultCollector(Path folder, String database, long intervalMillis) {
    /** {@code served} is the history of every index of every market, by index id. */
    MarketResults collect(
            MarketId market,
            @Nullable TickChecksums acknowledged,
            long lastTickMillis,
            Map<String, List<JsonNode>> served,
            Collection<JsonNode> seen) {
        Map<String, List<JsonNode>> history = new TreeMap<>(served);
        history.keySet().retainAll(ChaosMarkets.indicesOf(market));
        return collectOwn(market, acknowledged, lastTickMillis, history, seen);
    }

    /** {@code history} has only the market's own indices. */
    public MarketResults collectOwn(
            MarketId market,
            @Nullable TickChecksums acknowledged,
            long lastTickMillis,
            Map<String, List<JsonNode>> history,
            Collection<JsonNode> seen) {
        Path exported = run(market + ".jsonl", "export", market.toString(), "--db", database);
        Path replayed = run(market + ".replayed.jsonl", "replay", exported.toString(), "--format", "json");
        try (InputStream ticks = Files.newInputStream(exported);
                Stream<String> values = Files.lines(replayed)) {
            TickChecksums stored = new TickChecksums();
            TickLineReader reader = TickLines.reader(ticks, Limits.DEFAULT);
            for (Tick tick = reader.next(); tick != null; tick = reader.next()) {
                stored.add(tick);
            }
            // Replay leaves the venue out of index ids, so add it back.
            Map<String, List<JsonNode>> byIndex = values.map(NodeClient::parse)
                    .<JsonNode>map(value -> history.containsKey(
                                    value.path("index").asText())
                            ? value
                            : ((ObjectNode) value)
                                    .put(
                                            "index",
                                            market.venue() + "-"
                                                    + value.path("index").asText()))
                    .collect(Collectors.groupingBy(value -> value.path("index").asText()));
            long throughMillis = Millis.floor(lastTickMillis - 1, intervalMillis);
            return new MarketResults(
                    market, intervalMillis, throughMillis, acknowledged, stored, history, byIndex, seen);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Runs {@code verify}, and returns a violation if it fails. */
    Optional<String> verify() {
        Path report = folder.resolve("verify.txt");
        int status = NodeProcess.run(report, folder.resolve("commands.log"), "verify", "--db", database);
        return status == 0 ? Optional.empty() : Optional.of("verify exits " + status + ": see " + report);
    }

    private Path run(String output, String... arguments) {
        Path log = folder.resolve("commands.log");
        if (NodeProcess.run(folder.resolve(output), log, arguments) != 0) {
            throw new LabFailure(arguments[0] + " failed: see " + log);
        }
        return folder.resolve(output);
    }
}

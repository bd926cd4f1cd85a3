package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Series;
import io.volgrid.node.audit.Verifier;
import io.volgrid.protocol.PushMark;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Opens a database that each released stored format wrote. The files are never written again: a new format adds one.
 * Each holds synthetic markets with every kind of record, which end at {@link #END}.
 */
class StoredVersionsTest {
    private static final long END = Instant.parse("2025-03-05T00:01:00Z").toEpochMilli();
    private static final MarketId COIN = new MarketId("coin", "x");
    private static final MarketId USD = new MarketId("usd", "x");

    @ParameterizedTest
    @ValueSource(strings = "format-1.db.gz")
    void itOpensWholeVerifiesAndCarriesOn(String fixture, @TempDir Path data) throws IOException {
        try (InputStream packed =
                new GZIPInputStream(StoredVersionsTest.class.getResourceAsStream("/stored/" + fixture))) {
            Files.copy(packed, data.resolve("volgrid.db"));
        }
        try (TestNode node = new TestNode(data, "")) {
            assertEquals(List.of(COIN, USD), node.grid.markets());
            for (MarketId market : node.grid.markets()) {
                assertEquals(
                        new Verifier.Result(market, 5 * 121, OptionalLong.empty(), Optional.empty()),
                        node.verify(market));
                assertTrue(
                        node.node.store().checkpoints().atOrBefore(market, END).isPresent());
                assertEquals(
                        new Grid.Receipt(1, true),
                        node.append(market, new Grid.Batch(List.of(new Tick.Clock(END)), "last", "body", List.of())));
                assertEquals(
                        List.of(new PushMark("f", "", "a1", 1, END, true)),
                        node.grid.marks(market).toCompletableFuture().join());

                node.store(market, List.of(new Tick.Spot(END + 1, "x", 100), new Tick.Clock(END + 3_000)));
                node.awaitPublished(market, Long.MAX_VALUE);

                Map<String, List<IndexValue>> replayed = TestNode.replay(market, node.export(market));
                replayed.values().forEach(values -> assertEquals(124, values.size()));
                // What was stored without warnings keeps none, and what follows has them.
                replayed.values()
                        .forEach(values -> values.replaceAll(
                                value -> value.calculatedMillis() <= END ? value.withWarnings(List.of()) : value));
                node.assertServes(replayed, Long.MAX_VALUE);
                Series index = node.grid.index(market + "-vxbt-30d").orElseThrow();
                assertFalse(node.grid
                        .explain(index, END)
                        .toCompletableFuture()
                        .join()
                        .expiries()
                        .isEmpty());
            }
        }
    }
}

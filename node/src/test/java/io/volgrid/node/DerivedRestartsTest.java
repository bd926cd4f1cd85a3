package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.derived.DerivedFeeds;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.market.Requests;
import io.volgrid.protocol.settings.IndexSettings;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.RandomMarket;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An interrupted pool or composite must publish the same values as an undisturbed one. */
class DerivedRestartsTest {
    private static final long START = Instant.parse("2025-03-04T12:00:00Z").toEpochMilli();
    private static final String SETTINGS = """
            volgrid {
              clock = ticks
              pools.all-x.members = [one-x]
              composites.both.members = [one-x-dvix-7d, one-y-dvix-7d]
            }
            """;
    private static final Map<MarketId, String> DERIVED =
            Map.of(MarketId.parse("all-x"), "all-x-dvix-7d", MarketId.parse("composite-both"), "both");
    private static final int STRETCHES = 3;

    private static Map<String, List<IndexValue>> undisturbed;

    @BeforeAll
    static void runUndisturbed(@TempDir Path data) {
        try (TestNode node = start(data)) {
            undisturbed = publish(node, stretch -> {});
        }
        undisturbed.forEach((index, values) ->
                assertTrue(values.stream().filter(value -> value.raw() != null).count() > 10, index + values));
    }

    @Test
    void afterARefusedBatch(@TempDir Path data) {
        Set<MarketId> toRefuse = ConcurrentHashMap.newKeySet();
        try (CapturedLog log = new CapturedLog();
                TestNode node = start(data)) {
            node.channel = (message, sender) -> {
                if (message instanceof Requests.Append part && toRefuse.remove(part.market())) {
                    part.replyTo()
                            .tell(new Requests.Answer(
                                    null, Refusal.Kind.BAD_INPUT, "a limit", Refusal.NO_TICK, null, false));
                } else {
                    sender.send(message);
                }
            };

            assertEquals(undisturbed, publish(node, stretch -> toRefuse.addAll(DERIVED.keySet())));

            for (MarketId market : DERIVED.keySet()) {
                assertEquals(
                        STRETCHES,
                        node.grid
                                .meters()
                                .counter("volgrid.derived.restarts", "market", market.toString())
                                .count());
                assertTrue(log.containing("the cuts of " + market).get(0).contains("a limit"));
            }
        }
    }

    @Test
    void afterATakeover(@TempDir Path data) {
        try (TestNode node = start(data)) {
            assertEquals(
                    undisturbed,
                    publish(node, stretch -> DERIVED.keySet().forEach(market -> node.send(new Requests.Stop(market)))));
        }
    }

    private static TestNode start(Path data) {
        List<Feed> feeds = DerivedFeeds.of(IndexSettings.from(ConfigFactory.parseString(SETTINGS)), Millis.NEVER);
        return new TestNode(data, SETTINGS, feeds.toArray(Feed[]::new));
    }

    /** Feeds the members in stretches of five seconds, and returns the derived indices' values. */
    private static Map<String, List<IndexValue>> publish(TestNode node, IntConsumer beforeStretch) {
        Map<String, RandomMarket> members = Map.of(
                "x", new RandomMarket(3, "x", START, Millis.DAY), "y", new RandomMarket(4, "y", START, Millis.DAY));
        for (int stretch = 0; stretch < STRETCHES; stretch++) {
            long fromMillis = START + stretch * 5_000L;
            long toMillis = fromMillis + 5_000;
            beforeStretch.accept(stretch);
            members.forEach((asset, source) -> {
                List<Tick> ticks = new ArrayList<>(fromMillis == START ? source.opening(START) : List.of());
                ticks.add(new Tick.Supply(fromMillis, asset, 1e6));
                for (long time = fromMillis + 100; time <= toMillis; time += 100) {
                    ticks.addAll(source.next(time, time));
                }
                ticks.add(new Tick.Clock(toMillis));
                node.store(new MarketId("one", asset), ticks);
            });
            DERIVED.values()
                    .forEach(index -> Eventually.until(
                            index + " has caught up",
                            () -> node.grid.index(index).orElseThrow().latest().timeMillis() == toMillis));
        }
        return DERIVED.values().stream()
                .collect(Collectors.toMap(index -> index, index -> node.history(index, Long.MAX_VALUE)));
    }
}

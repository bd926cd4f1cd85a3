package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.market.Requests;
import io.volgrid.testing.Eventually;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OverloadTest {
    private static final MarketId MARKET = new MarketId("busy", "x");
    private static final Tick SPOT =
            new Tick.Spot(Instant.parse("2025-03-04T12:00:00Z").toEpochMilli(), "x", 100);
    private static final int LOOKUP_THREADS = 2;
    private static final int TICKS_UNDER_WAY = 3_000;

    @Test
    void batchesRefusedForAFullReadQueueReleaseTheirPermits(@TempDir Path data) {
        CompletableFuture<Boolean> released = new CompletableFuture<>();
        try (TestNode node =
                new TestNode(data, "volgrid { clock = ticks, store.ticks-under-way = " + TICKS_UNDER_WAY + " }")) {
            node.store(MARKET, List.of(SPOT));
            try {
                fillReadQueue(node, released);
                for (int i = 0; i < 20; i++) {
                    CompletableFuture<Grid.Receipt> answer = append(node, "refused " + i);

                    Refusal refusal = Refusal.from(assertThrows(CompletionException.class, answer::join));
                    assertEquals(Refusal.Kind.OVERLOADED, refusal.kind());
                    assertTrue(refusal.getMessage().contains("reads of the database"), refusal.getMessage());
                }
            } finally {
                released.complete(true);
            }

            // This batch needs every permit.
            node.store(MARKET, Collections.nCopies(TICKS_UNDER_WAY, SPOT));
        }
    }

    @Test
    void aStalledMarketLeavesRoomForTheOthers(@TempDir Path data) {
        MarketId other = new MarketId("other", "x");
        try (TestNode node =
                new TestNode(data, "volgrid { clock = ticks, store.ticks-under-way = " + TICKS_UNDER_WAY + " }")) {
            node.store(MARKET, List.of(SPOT));
            node.channel = (message, sender) -> {
                if (!(message instanceof Requests.Append append
                        && append.market().equals(MARKET))) {
                    sender.send(message);
                }
            };
            List<CompletableFuture<Grid.Receipt>> stalled = IntStream.range(0, 10)
                    .mapToObj(i -> append(node, "stalled " + i))
                    .toList();

            assertTrue(stalled.get(9).isCompletedExceptionally());
            assertEquals(1, node.append(other, SPOT).ticks());
        }
    }

    /** A batch with a key is sent from a lookup thread, so blocking the channel blocks that thread. */
    private static void fillReadQueue(TestNode node, CompletableFuture<Boolean> released) {
        AtomicInteger held = new AtomicInteger();
        node.channel = (message, sender) -> {
            if (Thread.currentThread().getName().startsWith("volgrid-lookup")) {
                held.incrementAndGet();
                released.join();
            }
            sender.send(message);
        };
        for (int thread = 0; thread < LOOKUP_THREADS; thread++) {
            append(node, "held " + thread);
        }
        Eventually.until("every lookup thread is held", () -> held.get() == LOOKUP_THREADS);
        boolean isFull = false;
        while (!isFull) {
            isFull = node.grid
                    .marks(new MarketId("none", "x"))
                    .toCompletableFuture()
                    .isCompletedExceptionally();
        }
    }

    private static CompletableFuture<Grid.Receipt> append(TestNode node, String key) {
        return node.grid
                .append(MARKET, new Grid.Batch(List.of(SPOT), key, "", List.of()))
                .toCompletableFuture();
    }
}

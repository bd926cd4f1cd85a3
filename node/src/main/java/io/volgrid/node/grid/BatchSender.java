package io.volgrid.node.grid;

import io.micrometer.core.instrument.Timer;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.ledger.Admission;
import io.volgrid.node.ledger.BatchHeader;
import io.volgrid.node.limits.Quota;
import io.volgrid.node.market.Requests;
import io.volgrid.node.metrics.PipelineMeters;
import io.volgrid.node.store.Journal;
import io.volgrid.protocol.binary.Sha256;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.stored.MarketEvent;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Sends a batch to its market: takes permits, registers a new market, looks up the key, and sends the parts. */
final class BatchSender {
    private static final Duration TIMEOUT = Duration.ofSeconds(8);

    /** A moving shard drops messages. A small batch with a key is safe and cheap to resend, so retry it early. */
    private static final Duration FIRST_ATTEMPT_TIMEOUT = Duration.ofSeconds(1);

    private static final int SMALL_BATCH_PARTS = 4;

    private static final int HASH_BYTES = 16;
    private static final int MAX_MARKS_PER_BATCH = 500;

    /** A batch takes one permit per tick but at least this many, which also limits the number of batches. */
    private static final int MIN_PERMITS = 500;

    private final GridParts parts;
    private final int maxTicksInFlight;
    private final Quota permits;
    private final Map<MarketId, Integer> batchesInFlight = new HashMap<>();
    private final Timer writeTimer;

    BatchSender(GridParts parts) {
        this.parts = parts;
        maxTicksInFlight = Math.max(MIN_PERMITS, parts.maxTicksInFlight());
        permits = new Quota(maxTicksInFlight);
        writeTimer = PipelineMeters.storeWrite(parts.meters(), "ticks");
    }

    CompletionStage<Grid.Receipt> append(MarketId market, Grid.Batch batch) {
        if (batch.marks().size() > MAX_MARKS_PER_BATCH) {
            return CompletableFuture.failedFuture(
                    new Refusal(Refusal.Kind.BAD_INPUT, "a batch may carry " + MAX_MARKS_PER_BATCH + " push marks"));
        }
        int needed =
                Math.min(maxTicksInFlight, Math.max(MIN_PERMITS, batch.ticks().size()));
        if (!tryAcquire(market, needed)) {
            return CompletableFuture.failedFuture(new Refusal(
                    Refusal.Kind.OVERLOADED,
                    "this node is at its limit of " + maxTicksInFlight
                            + " ticks waiting to be stored (volgrid.store.ticks-under-way)"));
        }
        long startNanos = System.nanoTime();
        return start(market, batch).whenComplete((receipt, failure) -> {
            release(market, needed);
            if (failure == null) {
                writeTimer.record(System.nanoTime() - startNanos, TimeUnit.NANOSECONDS);
            }
        });
    }

    /** Only a market with no batch in flight may use the reserve, so a stalled market cannot shut out the others. */
    private synchronized boolean tryAcquire(MarketId market, int amount) {
        boolean acquired = permits.tryAcquire(amount, !batchesInFlight.containsKey(market));
        if (acquired) {
            batchesInFlight.merge(market, 1, Integer::sum);
        }
        return acquired;
    }

    private synchronized void release(MarketId market, int amount) {
        permits.release(amount);
        batchesInFlight.computeIfPresent(market, (unused, count) -> count == 1 ? null : count - 1);
    }

    /** Never throws, so that the caller's permits are released on every path. */
    private CompletionStage<Grid.Receipt> start(MarketId market, Grid.Batch batch) {
        try {
            return parts.latestValues().knows(market) && batch.key() == null
                    ? send(market, batch.ticks(), new BatchHeader(null, 0, batch.marks()))
                    : parts.batchLookups()
                            .submit(() -> prepareAndSend(market, batch))
                            .thenCompose(sent -> sent);
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Whether the market exists. Queries the database on a cache miss, so it may block. */
    boolean exists(MarketId market) {
        if (!parts.latestValues().knows(market)) {
            parts.batchStore().markets().readable().forEach(parts.latestValues()::add);
        }
        return parts.latestValues().knows(market);
    }

    /** Creates the market if it is new. Blocks. */
    void register(MarketId market) {
        int limit = parts.policy().limits().markets();
        if (!parts.store().markets().register(market, limit)) {
            throw new Refusal(
                    Refusal.Kind.BAD_INPUT,
                    market + " would pass the limit of " + limit + " markets (volgrid.limits.markets)");
        }
        parts.latestValues().add(market);
    }

    private CompletionStage<Grid.Receipt> prepareAndSend(MarketId market, Grid.Batch batch) {
        if (!exists(market)) {
            if (batch.ticks().isEmpty()) {
                return CompletableFuture.completedFuture(new Grid.Receipt(0, false));
            }
            Admission.checkFirstBatch(market, parts.policy(), batch.ticks(), System.currentTimeMillis());
            register(market);
        }
        if (batch.key() == null) {
            return send(market, batch.ticks(), new BatchHeader(null, 0, batch.marks()));
        }
        MarketEvent.Receipt receipt = new MarketEvent.Receipt(
                hash(market + " " + batch.key()),
                hash(batch.bodyDigest()),
                batch.ticks().size());
        Journal.KeySearch search = parts.batchStore().journal().search(market, receipt.key());
        return search.receipt() != null
                ? CompletableFuture.completedFuture(BatchHeader.duplicateReceipt(search.receipt(), receipt))
                : send(market, batch.ticks(), new BatchHeader(receipt, search.searchedSequence(), batch.marks()));
    }

    private CompletionStage<Grid.Receipt> send(MarketId market, List<Tick> ticks, BatchHeader header) {
        List<TickBlock> blocks = TickBlock.split(ticks, ClusterMessage.PART_BYTES);
        if (header.marks().size() > MAX_MARKS_PER_BATCH / 5) {
            // A large header gets a part of its own.
            blocks.add(TickBlock.of(List.of()));
        }
        if (header.receipt() == null || blocks.size() > SMALL_BATCH_PARTS) {
            return sendParts(market, blocks, header, TIMEOUT);
        }
        // If the first attempt was stored after all, the retry is a duplicate, but not one that the caller made.
        return sendParts(market, blocks, header, FIRST_ATTEMPT_TIMEOUT)
                .exceptionallyCompose(failure -> failure.getCause() instanceof TimeoutException
                        ? sendParts(market, blocks, header, TIMEOUT)
                                .thenApply(receipt -> new Grid.Receipt(receipt.ticks(), false))
                        : CompletableFuture.failedFuture(failure));
    }

    private CompletionStage<Grid.Receipt> sendParts(
            MarketId market, List<TickBlock> blocks, BatchHeader header, Duration timeout) {
        String upload = blocks.size() == 1 ? "" : UUID.randomUUID().toString();
        int last = blocks.size() - 1;
        return parts.<Requests.Answer>ask(timeout, replyTo -> {
                    for (int part = 0; part <= last; part++) {
                        BatchHeader ifLast = part == last ? header : null;
                        parts.sender()
                                .send(new Requests.Append(market, upload, part, blocks.get(part), ifLast, replyTo));
                    }
                })
                .thenApply(Requests.Answer::receiptOrThrow);
    }

    private static String hash(String text) {
        byte[] digest = Sha256.newDigest().digest(text.getBytes(StandardCharsets.UTF_8));
        return Base64.getUrlEncoder().withoutPadding().encodeToString(Arrays.copyOf(digest, HASH_BYTES));
    }
}

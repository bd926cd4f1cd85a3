package io.volgrid.node.grid;

import io.micrometer.core.instrument.Timer;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.ledger.Admission;
import io.volgrid.node.ledger.BatchHeader;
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
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Takes a batch from any node to its market: registers a new market, looks the key up, and sends the ticks in parts. */
final class BatchSender {
    private static final Duration TIMEOUT = Duration.ofSeconds(8);

    /** A shard that moves drops what was on its way. A small batch with a key is safe and cheap to send again sooner. */
    private static final Duration FIRST_TIMEOUT = Duration.ofSeconds(1);

    private static final int SMALL_BATCH_PARTS = 4;

    private static final int HASH_BYTES = 16;
    private static final int MARKS_PER_BATCH = 500;

    /** Each batch counts for at least this many ticks, so that their number is bounded too. */
    private static final int MIN_WEIGHT = 500;

    private final GridParts parts;
    private final int maxTicksInFlight;
    private final Semaphore room;
    private final Timer writes;

    BatchSender(GridParts parts) {
        this.parts = parts;
        maxTicksInFlight = Math.max(MIN_WEIGHT, parts.ticksUnderWay());
        room = new Semaphore(maxTicksInFlight);
        writes = PipelineMeters.storeWrite(parts.meters(), "ticks");
    }

    CompletionStage<Grid.Receipt> append(MarketId market, Grid.Batch batch) {
        if (batch.marks().size() > MARKS_PER_BATCH) {
            return CompletableFuture.failedFuture(
                    new Refusal(Refusal.Kind.BAD_INPUT, "a batch may carry " + MARKS_PER_BATCH + " push marks"));
        }
        int weight =
                Math.min(maxTicksInFlight, Math.max(MIN_WEIGHT, batch.ticks().size()));
        if (!room.tryAcquire(weight)) {
            return CompletableFuture.failedFuture(new Refusal(
                    Refusal.Kind.OVERLOADED,
                    "this node has " + maxTicksInFlight
                            + " ticks waiting to be stored (volgrid.store.ticks-under-way)"));
        }
        long startNanos = System.nanoTime();
        return start(market, batch).whenComplete((receipt, failure) -> {
            room.release(weight);
            if (failure == null) {
                writes.record(System.nanoTime() - startNanos, TimeUnit.NANOSECONDS);
            }
        });
    }

    /** Never throws, so that the caller's permits are released on every path. */
    private CompletionStage<Grid.Receipt> start(MarketId market, Grid.Batch batch) {
        try {
            return parts.board().knows(market) && batch.key() == null
                    ? send(market, batch.ticks(), new BatchHeader(null, 0, batch.marks()))
                    : CompletableFuture.supplyAsync(() -> prepareAndSend(market, batch), parts.queries())
                            .thenCompose(sent -> sent);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(
                    new Refusal(Refusal.Kind.OVERLOADED, "too many reads of the database are waiting"));
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Whether the market exists, by the database's word if this node has not heard of it. Blocks. */
    boolean exists(MarketId market) {
        if (!parts.board().knows(market)) {
            parts.store().markets().readable().forEach(parts.board()::add);
        }
        return parts.board().knows(market);
    }

    /** Creates the market if it is new. Blocks. */
    void register(MarketId market) {
        int limit = parts.policy().limits().markets();
        if (!parts.store().markets().register(market, limit)) {
            throw new Refusal(
                    Refusal.Kind.BAD_INPUT,
                    market + " would pass the limit of " + limit + " markets (volgrid.limits.markets)");
        }
        parts.board().add(market);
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
        Journal.KeySearch search = parts.store().journal().search(market, receipt.key());
        return search.receipt() != null
                ? CompletableFuture.completedFuture(BatchHeader.duplicateReceipt(search.receipt(), receipt))
                : send(market, batch.ticks(), new BatchHeader(receipt, search.searchedSequence(), batch.marks()));
    }

    private CompletionStage<Grid.Receipt> send(MarketId market, List<Tick> ticks, BatchHeader header) {
        List<TickBlock> blocks = TickBlock.split(ticks, ClusterMessage.PART_BYTES);
        if (header.marks().size() > MARKS_PER_BATCH / 5) {
            blocks.add(TickBlock.of(List.of()));
        }
        if (header.receipt() == null || blocks.size() > SMALL_BATCH_PARTS) {
            return send(market, blocks, header, TIMEOUT);
        }
        return send(market, blocks, header, FIRST_TIMEOUT)
                .exceptionallyCompose(failure -> failure.getCause() instanceof TimeoutException
                        ? send(market, blocks, header, TIMEOUT)
                                .thenApply(receipt -> new Grid.Receipt(receipt.ticks(), false))
                        : CompletableFuture.failedFuture(failure));
    }

    private CompletionStage<Grid.Receipt> send(
            MarketId market, List<TickBlock> blocks, BatchHeader header, Duration patience) {
        String upload = blocks.size() == 1 ? "" : UUID.randomUUID().toString();
        int last = blocks.size() - 1;
        return parts.<Requests.Answer>ask(patience, replyTo -> {
                    for (int part = 0; part <= last; part++) {
                        parts.post()
                                .send(new Requests.Append(
                                        market, upload, part, blocks.get(part), part == last ? header : null, replyTo));
                    }
                })
                .thenApply(Requests.Answer::receiptOrThrow);
    }

    private static String hash(String text) {
        byte[] digest = Sha256.newDigest().digest(text.getBytes(StandardCharsets.UTF_8));
        return Base64.getUrlEncoder().withoutPadding().encodeToString(Arrays.copyOf(digest, HASH_BYTES));
    }
}

package io.volgrid.node.grid;

import akka.actor.CoordinatedShutdown;
import akka.cluster.Cluster;
import akka.cluster.MemberStatus;
import io.micrometer.core.instrument.MeterRegistry;
import io.volgrid.calculators.analytics.SpotSamples;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.api.ClusterMember;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.audit.SpotHistory;
import io.volgrid.node.market.Requests;
import io.volgrid.node.sharding.Members;
import io.volgrid.protocol.PushMark;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One node's implementation of {@link Grid}. */
public final class ClusterGrid implements Grid {
    private static final Duration STATUS_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration MARKS_TIMEOUT = Duration.ofSeconds(5);

    private final GridParts parts;
    private final BatchSender batchSender;
    private final HistoryReader historyReader;

    /** For composites and pools, which must not wait behind clients. */
    private final HistoryReader feedReader;

    private final SpotHistory spotHistory;

    public ClusterGrid(GridParts parts) {
        this.parts = parts;
        batchSender = new BatchSender(parts);
        historyReader = new HistoryReader(parts.clientStore());
        feedReader = new HistoryReader(parts.store());
        spotHistory = new SpotHistory(parts.clientStore());
    }

    /** Creates a market that has no ticks yet, so that its feed is started. Blocks. */
    public void register(MarketId market) {
        batchSender.register(market);
    }

    @Override
    public CompletionStage<Receipt> append(MarketId market, Batch batch) {
        return whenWritable(() -> batchSender.append(market, batch));
    }

    @Override
    public CompletionStage<List<PushMark>> marks(MarketId market) {
        return whenWritable(() -> parts.batchLookups()
                .submit(() -> batchSender.exists(market))
                .thenCompose(exists ->
                        exists ? marksAfter(market, List.of()) : CompletableFuture.completedFuture(List.of())));
    }

    @Override
    public List<MarketId> markets() {
        return parts.latestValues().markets();
    }

    @Override
    public CompletionStage<MarketStatus> status(MarketId market) {
        if (!parts.latestValues().knows(market)) {
            return CompletableFuture.failedFuture(new Refusal(Refusal.Kind.NOT_FOUND, "there is no market " + market));
        }
        return parts.<Requests.Status>ask(
                        STATUS_TIMEOUT, replyTo -> parts.sender().send(new Requests.GetStatus(market, replyTo)))
                .thenApply(Requests.Status::statusOrThrow);
    }

    @Override
    public List<Series> indices() {
        return parts.latestValues().indices();
    }

    @Override
    public Optional<Series> index(String id) {
        return parts.latestValues().index(id);
    }

    @Override
    public boolean hasEnded(Series index) {
        return parts.latestValues().isRetired(index.id());
    }

    @Override
    public AutoCloseable subscribe(Consumer<Series> listener) {
        return parts.latestValues().subscribe(listener);
    }

    @Override
    public CompletionStage<List<IndexValue>> history(
            Series index, long fromMillis, long toMillis, long stepMillis, int limit) {
        return parts.queries().submit(() -> historyReader.history(index, fromMillis, toMillis, stepMillis, limit));
    }

    @Override
    public CompletionStage<SpotSamples> spotSamples(MarketId market, long fromMillis, long toMillis) {
        return parts.replays().submit(() -> spotHistory.between(market, fromMillis, toMillis));
    }

    @Override
    public CompletionStage<Explanation> explain(Series index, long atMillis) {
        return parts.replays().submit(() -> historyReader.explain(index, atMillis));
    }

    @Override
    public <T> CompletionStage<T> atCut(MarketId market, long atMillis, Function<MarketEngine, T> reader) {
        return parts.replays().submit(() -> reader.apply(historyReader.atCut(market, atMillis, indices())));
    }

    @Override
    public Follower follow(MarketId market) {
        return feedReader.follow(market);
    }

    @Override
    public List<IndexValue> readHistory(Series index, long fromMillis, long toMillis, int limit) {
        return feedReader.history(index, fromMillis, toMillis, 0, limit);
    }

    @Override
    public Optional<String> notReadyBecause() {
        return whyUnwritable().or(parts.store().failedWrites()::any);
    }

    /** Ignores failed writes of values and checkpoints: the log can redo both, so ticks are still accepted. */
    private Optional<String> whyUnwritable() {
        if (isStopping()) {
            return Optional.of("this node is stopping");
        }
        return parts.liveness()
                .whyUnwritable()
                .or(() -> isMember() ? Optional.empty() : Optional.of("this node has not joined a cluster yet"));
    }

    /** Whether this node serves the latest values. They come from memory, so it needs no database for that. */
    public boolean servesLatestValues() {
        return isMember() && !isStopping();
    }

    private boolean isMember() {
        return Cluster.get(parts.system()).selfMember().status().equals(MemberStatus.up());
    }

    private boolean isStopping() {
        return CoordinatedShutdown.get(parts.system()).getShutdownReason().isPresent();
    }

    @Override
    public CompletionStage<List<ClusterMember>> members() {
        return Members.of(parts.system());
    }

    @Override
    public MeterRegistry meters() {
        return parts.meters();
    }

    private CompletionStage<List<PushMark>> marksAfter(MarketId market, List<PushMark> earlier) {
        String afterHash =
                earlier.isEmpty() ? "" : earlier.get(earlier.size() - 1).hash();
        return parts.<Requests.Marks>ask(
                        MARKS_TIMEOUT,
                        replyTo -> parts.sender().send(new Requests.GetMarks(market, afterHash, replyTo)))
                .thenCompose(page -> {
                    List<PushMark> all = Stream.concat(earlier.stream(), page.marks().stream())
                            .toList();
                    return page.marks().size() < Requests.MARKS_PER_PAGE
                            ? CompletableFuture.completedFuture(all)
                            : marksAfter(market, all);
                });
    }

    private <T> CompletionStage<T> whenWritable(Supplier<CompletionStage<T>> work) {
        String why = whyUnwritable().orElse(null);
        return why == null ? work.get() : CompletableFuture.failedFuture(new Refusal(Refusal.Kind.UNAVAILABLE, why));
    }
}

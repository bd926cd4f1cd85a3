package io.volgrid.ops.bench;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.faults.FaultLog;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds markets on the wall clock at a fixed rate. A batch goes out when it is due, whatever became of the one before,
 * and is timed from then. Market i enters by node i, which is seldom its owner.
 */
final class LiveLoad implements AutoCloseable {
    /** A node's default. */
    static final long GRACE_MILLIS = 50;

    /** How often the Deribit feed sends what it has. */
    static final long BATCH_MILLIS = 40;

    private static final Logger LOG = LoggerFactory.getLogger(LiveLoad.class);
    private static final int DEPTH = 3;

    private final List<Grid> grids;
    private final List<TickLoop> tapes;
    private final LongAdder stored = new LongAdder();
    private final LongAdder refused = new LongAdder();
    private final AtomicInteger underWay = new AtomicInteger();
    private final CompletableFuture<Void> sending;
    private volatile Delays acknowledgements = new Delays();
    private volatile boolean stopped;

    LiveLoad(List<Grid> grids, List<TickLoop> tapes) {
        this.grids = grids;
        this.tapes = tapes;
        for (int i = 0; i < tapes.size(); i++) {
            new MarketFeeder(grids.get(i % grids.size()), tapes.get(i).market)
                    .store(tapes.get(i).opening(System.currentTimeMillis()));
        }
        sending = CompletableFuture.runAsync(this::send, Timing::startThread);
        int indices = tapes.size() * Methods.names().size();
        BenchFailure.await("every index has published", () -> grids.get(0).indices().size() == indices);
    }

    /** BTC and ETH markets in turn, with books of three levels a side, that share a rate of quotes. */
    static List<TickLoop> tapes(BenchRun bench, int markets, int options, int quotesPerSecond) {
        long nowMillis = System.currentTimeMillis();
        return IntStream.range(0, markets)
                .mapToObj(i -> TickLoop.spec(
                        String.valueOf(i / 2),
                        i % 2 == 0 ? "btc" : "eth",
                        nowMillis,
                        options,
                        quotesPerSecond / markets))
                .map(spec -> new TickLoop(spec.withStepMillis(BATCH_MILLIS).withDepth(DEPTH), bench.size(4_000, 200)))
                .toList();
    }

    /** Keeps the load up for a time, and reports the rate and the delays that it met. */
    void measure(BenchReport report, long millis) {
        Delays delays = new Delays();
        acknowledgements = delays;
        long storedBefore = stored.sum();
        long refusedBefore = refused.sum();
        double seconds = Timing.secondsOf(() -> Timing.pauseMillis(millis));
        acknowledgements = new Delays();
        report.figure("load", (stored.sum() - storedBefore) / seconds, "ticks/s");
        report.figure("a batch's due time to its acknowledgement", delays);
        report.atMost("refused", (double) (refused.sum() - refusedBefore), "ticks", 0);
    }

    @Override
    public void close() {
        stopped = true;
        sending.join();
        BenchFailure.await("every batch is answered", () -> underWay.get() == 0);
    }

    private void send() {
        double startMillis = Timing.nowMillis();
        for (long batch = 0; !stopped; batch++) {
            double dueMillis = startMillis + (double) batch * BATCH_MILLIS / tapes.size();
            Timing.pauseUntil(dueMillis);
            int i = (int) (batch % tapes.size());
            List<Tick> ticks = tapes.get(i).step(batch / tapes.size(), (long) dueMillis);
            Delays delays = acknowledgements;
            underWay.incrementAndGet();
            grids.get(i % grids.size())
                    .append(tapes.get(i).market, MarketFeeder.keyed(ticks))
                    .whenComplete((receipt, failure) -> {
                        delays.addMillis(Timing.nowMillis() - dueMillis);
                        if (failure != null) {
                            FaultLog.logIfUnexpected(LOG, "store a batch", failure);
                        }
                        (failure == null ? stored : refused).add(ticks.size());
                        underWay.decrementAndGet();
                    });
        }
    }
}

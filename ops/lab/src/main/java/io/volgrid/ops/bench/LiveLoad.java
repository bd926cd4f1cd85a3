package io.volgrid.ops.bench;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.ops.harness.Timing;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds wall-clock markets at a fixed rate. Each batch is sent when due, without waiting for earlier replies, and is
 * timed from its due time. Market i is sent to node i, which is seldom its owner.
 */
final class LiveLoad implements AutoCloseable {
    /** The node's default grace: a cut closes this long after its time. */
    static final long GRACE_MILLIS = 50;

    /** The interval at which the Deribit feed sends batches. */
    static final long BATCH_MILLIS = 40;

    private static final Logger LOG = LoggerFactory.getLogger(LiveLoad.class);
    private static final int DEPTH = 3;

    private final List<Grid> grids;
    private final List<TickLoop> loops;
    private final LongAdder stored = new LongAdder();
    private final LongAdder refused = new LongAdder();
    private final AtomicInteger inFlight = new AtomicInteger();
    private final CompletableFuture<Void> sending;
    private volatile Delays acknowledgements = new Delays();
    private volatile boolean stopped;

    LiveLoad(List<Grid> grids, List<TickLoop> loops) {
        this.grids = grids;
        this.loops = loops;
        for (int i = 0; i < loops.size(); i++) {
            new MarketFeeder(grids.get(i % grids.size()), loops.get(i).market)
                    .store(loops.get(i).opening(System.currentTimeMillis()));
        }
        sending = CompletableFuture.runAsync(this::send, Timing.NEW_THREAD);
        int indices = loops.size() * Methods.defaultNames().size();
        Timing.await("every index has published", () -> grids.get(0).indices().size() == indices);
    }

    /** Alternating BTC and ETH markets with three levels a side. The quote rate is their total. */
    static List<TickLoop> loops(BenchRun bench, int markets, int options, int quotesPerSecond) {
        long nowMillis = System.currentTimeMillis();
        int rate = quotesPerSecond / markets;
        return IntStream.range(0, markets)
                .mapToObj(i -> TickLoop.spec("sim" + i / 2, i % 2 == 0 ? "btc" : "eth", nowMillis, options, rate))
                .map(spec -> new TickLoop(spec.withStepMillis(BATCH_MILLIS).withDepth(DEPTH), bench.size(4_000, 200)))
                .toList();
    }

    /** Measures the running load for a time, and reports its rate, acknowledgement delays and refusals. */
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
        Timing.await("every batch is answered", () -> inFlight.get() == 0);
    }

    private void send() {
        double startMillis = Timing.nowMillis();
        for (long batch = 0; !stopped; batch++) {
            double dueMillis = startMillis + (double) batch * BATCH_MILLIS / loops.size();
            Timing.pauseUntil(dueMillis);
            int i = (int) (batch % loops.size());
            List<Tick> ticks = loops.get(i).step(batch / loops.size(), (long) dueMillis);
            Delays delays = acknowledgements;
            inFlight.incrementAndGet();
            grids.get(i % grids.size())
                    .append(loops.get(i).market, MarketFeeder.keyed(ticks))
                    .whenComplete((receipt, failure) -> {
                        delays.addMillis(Timing.nowMillis() - dueMillis);
                        if (failure != null) {
                            FaultLog.logIfUnexpected(LOG, "store a batch", failure);
                        }
                        (failure == null ? stored : refused).add(ticks.size());
                        inFlight.decrementAndGet();
                    });
        }
    }
}

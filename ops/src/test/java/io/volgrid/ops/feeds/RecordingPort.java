package io.volgrid.ops.feeds;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.feed.FeedPort;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** A fake market that records what a feed sends, and can delay or refuse a batch. */
final class RecordingPort implements FeedPort {
    final MeterRegistry meters = new SimpleMeterRegistry();
    volatile long closedMillis = Millis.NEVER;
    volatile String clock = "wall";

    /** Each send completes, or fails, when this does. */
    volatile CompletableFuture<Void> store = CompletableFuture.completedFuture(null);

    private final List<Tick> ticks = new CopyOnWriteArrayList<>();

    /** Polls until the condition holds. The timeout only stops a failing test from hanging. */
    static void await(BooleanSupplier condition) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
        while (!condition.getAsBoolean()) {
            assertTrue(System.nanoTime() < deadline, "timed out waiting for the condition");
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    <T> List<T> all(Class<T> type) {
        return ticks.stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** The feed's states so far, such as "SYNCING LIVE". */
    String states() {
        return all(Tick.Feed.class).stream().map(tick -> tick.state().name()).collect(Collectors.joining(" "));
    }

    /** Each instrument's last book. */
    Map<String, OrderBook> books() {
        return all(Tick.Book.class).stream()
                .collect(Collectors.toMap(Tick.Book::instrument, Tick.Book::book, (earlier, later) -> later));
    }

    double count(String meter) {
        return meters.get("volgrid.feed." + meter).counter().count();
    }

    @Override
    public CompletionStage<Void> send(List<Tick> batch) {
        return store.thenRun(() -> ticks.addAll(batch));
    }

    @Override
    public long closedMillis() {
        return closedMillis;
    }

    @Override
    public Grid grid() {
        return (Grid) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Grid.class},
                (proxy, method, args) -> method.getName().equals("meters") ? meters : status((MarketId) args[0]));
    }

    private CompletionStage<MarketStatus> status(MarketId market) {
        return CompletableFuture.completedFuture(new MarketStatus(
                market,
                "",
                clock,
                Tick.Feed.State.LIVE,
                closedMillis,
                closedMillis,
                closedMillis,
                0,
                0,
                0,
                List.of(),
                null));
    }
}

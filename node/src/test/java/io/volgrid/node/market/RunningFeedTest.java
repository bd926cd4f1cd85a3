package io.volgrid.node.market;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** How a feed's batch is retried or failed when storing it fails. */
class RunningFeedTest {
    private static final MarketId MARKET = MarketId.parse("fed-x");
    private static final IllegalStateException BUG = new IllegalStateException("a bug");
    private static final Feed IDLE = new Feed() {
        @Override
        public List<MarketId> markets() {
            return List.of(MARKET);
        }

        @Override
        public AutoCloseable start(MarketId market, FeedPort port) {
            return () -> {};
        }
    };

    private final ActorSystem<Void> system = ActorSystem.create(
            Behaviors.empty(), "feeds", ConfigFactory.parseString("akka { actor.provider = local, loglevel = OFF }"));
    private final List<Grid.Batch> attempts = new CopyOnWriteArrayList<>();

    @AfterEach
    void stop() {
        system.terminate();
    }

    @Test
    void overloadThatIsThrownInARetryIsRetriedUnderTheSameKey() throws Exception {
        send(attempt -> switch (attempt) {
            case 1 -> CompletableFuture.failedFuture(new TimeoutException());
            case 2 -> throw new Refusal(Refusal.Kind.OVERLOADED, "full");
            default -> CompletableFuture.completedFuture(new Grid.Receipt(1, false));
        });

        assertEquals(3, attempts.size());
        assertEquals(1, attempts.stream().map(Grid.Batch::key).distinct().count());
    }

    @Test
    void bugThatIsThrownInARetryFailsTheBatch() {
        assertFailsWithTheBug(attempt -> {
            if (attempt == 1) {
                return CompletableFuture.failedFuture(new TimeoutException());
            }
            throw BUG;
        });

        assertEquals(2, attempts.size());
    }

    @Test
    void bugInTheStoreIsNotRetried() {
        assertFailsWithTheBug(attempt -> CompletableFuture.failedFuture(BUG));

        assertEquals(1, attempts.size());
    }

    private void assertFailsWithTheBug(IntFunction<CompletionStage<Grid.Receipt>> answers) {
        Refusal refusal = Refusal.from(assertThrows(ExecutionException.class, () -> send(answers)));

        assertFalse(refusal.isRetryable());
        assertSame(BUG, refusal.getCause());
    }

    /** Sends one batch to a grid that answers by attempt number. The timeout only guards against a hang. */
    private void send(IntFunction<CompletionStage<Grid.Receipt>> answers) throws Exception {
        Grid grid = (Grid) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Grid.class}, (proxy, method, arguments) -> {
                    attempts.add((Grid.Batch) arguments[1]);
                    return answers.apply(attempts.size());
                });
        new RunningFeed(MARKET, grid, system, Millis.NEVER, () -> {})
                .start(IDLE)
                .send(List.of(new Tick.Spot(1, "x", 100)))
                .toCompletableFuture()
                .get(60, TimeUnit.SECONDS);
    }
}

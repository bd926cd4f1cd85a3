package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.market.Requests;
import io.volgrid.testing.Eventually;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A market does not stay live once its feed is gone, even if the feed could not store a down tick. */
class FeedTakeoverTest {
    private static final MarketId MARKET = MarketId.parse("fed-x");

    /** One port for each start of the feed. */
    private final List<FeedPort> ports = new CopyOnWriteArrayList<>();

    private final Feed feed = new Feed() {
        @Override
        public List<MarketId> markets() {
            return List.of(MARKET);
        }

        @Override
        public boolean reportsState() {
            return true;
        }

        @Override
        public AutoCloseable start(MarketId market, FeedPort port) {
            ports.add(port);
            return () -> {};
        }
    };

    @Test
    void feedThatCannotStoreItsDownTickIsMarkedDownAndStartedAgain(@TempDir Path data) {
        try (TestNode node = new TestNode(data, "", feed)) {
            send(state(Tick.Feed.State.LIVE));
            Tick refused = new Tick.Spot(System.currentTimeMillis(), "other", 1);

            assertThrows(CompletionException.class, () -> send(state(Tick.Feed.State.DOWN), refused));

            Eventually.until("the feed is started again", () -> ports.size() == 2);
            Eventually.until("it is down", () -> node.status(MARKET).feed() == Tick.Feed.State.DOWN);
        }
    }

    @Test
    void liveTickThatWaitsForALaterCutDoesNotOutlastATakeover(@TempDir Path data) {
        try (TestNode node = new TestNode(data, "volgrid.cuts.grace = 2s", feed)) {
            Eventually.until("the feed has started", () -> !ports.isEmpty());
            Tick live = state(Tick.Feed.State.LIVE);
            send(live);

            node.send(new Requests.Stop(MARKET));
            Eventually.until(
                    "the tick's cut is published",
                    () -> node.status(MARKET).publishedMillis() >= live.timeMillis() + Millis.SECOND);

            assertEquals(Tick.Feed.State.DOWN, node.status(MARKET).feed());
        }
    }

    private void send(Tick... ticks) {
        Eventually.until("the feed has started", () -> !ports.isEmpty());
        ports.get(0).send(List.of(ticks)).toCompletableFuture().join();
    }

    private static Tick state(Tick.Feed.State state) {
        return new Tick.Feed(System.currentTimeMillis(), state);
    }
}

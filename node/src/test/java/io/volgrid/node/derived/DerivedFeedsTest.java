package io.volgrid.node.derived;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.protocol.settings.IndexSettings;
import java.util.List;
import org.junit.jupiter.api.Test;

class DerivedFeedsTest {
    private static final MarketId POOL = MarketId.parse("all-btc");
    private static final MarketId MEMBER = MarketId.parse("okx-btc");
    private static final IndexPlan PLAN =
            IndexSettings.from(ConfigFactory.parseString("volgrid.pools.all-btc.members = [okx-btc]"));

    private record ForEveryMarket(List<MarketId> markets) implements Feed {
        @Override
        public boolean serves(MarketId market) {
            return true;
        }

        @Override
        public boolean reportsState() {
            return true;
        }

        @Override
        public AutoCloseable start(MarketId market, FeedPort port) {
            return () -> {};
        }
    }

    @Test
    void wrappedFeedStillReportsItsState() {
        List<Feed> feeds = DerivedFeeds.beside(List.of(new ForEveryMarket(List.of())), PLAN);

        assertEquals(
                List.of(false, true), feeds.stream().map(Feed::reportsState).toList());
    }

    @Test
    void noOtherFeedWritesToADerivedMarket() {
        List<Feed> feeds = DerivedFeeds.beside(List.of(new ForEveryMarket(List.of())), PLAN);

        assertEquals(
                List.of(true),
                feeds.stream()
                        .filter(feed -> feed.serves(POOL))
                        .map(Feed::drivesClock)
                        .toList());
        assertEquals(
                List.of(false),
                feeds.stream()
                        .filter(feed -> feed.serves(MEMBER))
                        .map(Feed::drivesClock)
                        .toList());
        assertThrows(
                BadInputException.class, () -> DerivedFeeds.beside(List.of(new ForEveryMarket(List.of(POOL))), PLAN));
    }
}

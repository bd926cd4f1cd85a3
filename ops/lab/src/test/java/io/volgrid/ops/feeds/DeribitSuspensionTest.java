package io.volgrid.ops.feeds;

import static io.volgrid.ops.feeds.RecordingPort.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.Feeds;
import io.volgrid.node.feed.Feed;
import io.volgrid.ops.harness.FakeDeribit;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The connector while the venue halts its books, locks a currency or is in maintenance. */
class DeribitSuspensionTest {
    private static final long NOW = Instant.parse("2024-04-01T00:00:00Z").toEpochMilli();
    private static final OrderBook BOOK = new OrderBook(Levels.of(0.01, 1), Levels.of(0.02, 1));
    private static final List<String> APRIL = calls("26APR24", 12);
    private static final List<String> MAY = calls("31MAY24", 28);
    private static final Map<String, Object> BTC_LOCKED =
            Map.of("locked", "partial", "locked_indices", List.of("btc_usd"));

    private final FakeDeribit venue = new FakeDeribit();
    private final RecordingPort port = new RecordingPort();
    private AutoCloseable connector = () -> {};

    @BeforeEach
    void quoteTwoExpiries() {
        port.clock = "ticks";
        APRIL.forEach(name -> venue.publish(new Tick.Book(NOW, name, BOOK)));
        MAY.forEach(name -> venue.publish(new Tick.Book(NOW, name, BOOK)));
    }

    @AfterEach
    void stop() throws Exception {
        connector.close();
        await(() -> venue.clients.stream().allMatch(client -> client.closed));
        venue.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"halted", "locked", "settlement"})
    void closedBooksAreDownAndReopenOnTheSameSocket(String state) {
        startLive("");

        venue.stateOfAll(state);
        awaitFramesSoFar();
        assertEquals("SYNCING LIVE DOWN", port.states());
        venue.stateOfAll("open");
        awaitFramesSoFar();

        assertEquals("SYNCING LIVE DOWN LIVE", port.states());
        assertEveryBookCameAfterTheLastDown();
        assertEquals(1, venue.clients.size());
    }

    @Test
    void oneHaltedExpiryTakesTheFeedDownAndReopeningResendsEveryBook() {
        startLive("");

        APRIL.forEach(name -> venue.state(name, "halted"));
        APRIL.forEach(name -> venue.state(name, "open"));
        awaitFramesSoFar();

        assertEquals("SYNCING LIVE DOWN LIVE", port.states());
        assertEveryBookCameAfterTheLastDown();
    }

    @Test
    void expiryThatIsDeliveredAfterTheSettlementLeavesTheRestLive() {
        startLive("");

        venue.stateOfAll("settlement");
        MAY.forEach(name -> venue.state(name, "open"));
        APRIL.forEach(name -> venue.state(name, "delivered"));
        awaitFramesSoFar();

        assertEquals("SYNCING LIVE DOWN LIVE", port.states());
    }

    @Test
    void aFewHaltedBooksAndAnExpiryThatHasNotOpenedYetStayLive() {
        for (String name : calls("28JUN24", 30)) {
            venue.list(name);
            venue.state(name, "locked");
        }
        startLive("");

        APRIL.subList(0, 3).forEach(name -> venue.state(name, "halted"));
        awaitFramesSoFar();

        assertEquals("SYNCING LIVE", port.states());
    }

    @Test
    void lockedBooksAreNotSeededUntilTheyOpenAndCanDragTheSeed() {
        String option = MAY.get(0);
        venue.publish(new Tick.Last(NOW, option, 0.09));
        venue.stateOfAll("locked");

        start("");
        await(() -> !port.states().matches("|SYNCING"));
        assertEquals("SYNCING DOWN", port.states());
        assertEquals(List.of(), port.all(Tick.Last.class));
        venue.stateOfAll("open");
        awaitFramesSoFar();

        assertEquals("SYNCING DOWN LIVE", port.states());
        List<Tick> ticks = port.all(Tick.class);
        int seed = ticks.indexOf(new Tick.Last(NOW, option, 0.09));
        assertEquals(new Tick.Book(NOW, option, BOOK), ticks.get(seed + 1));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'locked':'true'}",
                "{'locked':'partial','locked_indices':['eth_usd','btc_usd']}",
                "{'locked':'partial','locked_currencies':['BTC']}",
                "{'locked':'partial'}",
                "{'locked':true,'locked_currencies':['BTC','ETH']}"
            })
    void existingLockIsDownUntilTheStatusClears(String status) throws IOException {
        venue.status = FakeDeribit.JSON.readTree(status.replace('\'', '"'));

        start("");
        await(() -> !port.states().matches("|SYNCING"));
        assertEquals("SYNCING DOWN", port.states());
        venue.status = Map.of("locked", false);

        await(() -> port.states().equals("SYNCING DOWN SYNCING LIVE"));
    }

    @Test
    void anotherAssetsLockChangesNothing() {
        venue.status = Map.of("locked", "partial", "locked_indices", List.of("eth_usd", "btc_usdc"));
        startLive("");

        venue.push("platform_state", Map.of("price_index", "eth_usd", "locked", true));
        awaitFramesSoFar();

        assertEquals("SYNCING LIVE", port.states());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void lockSurvivesAReconnect(boolean statusIsAnswered) {
        if (!statusIsAnswered) {
            refuseStatus(-32601, Integer.MAX_VALUE);
        }
        startLive("");

        venue.status = BTC_LOCKED;
        venue.push("platform_state", Map.of("price_index", "btc_usd", "locked", true));
        venue.latest().close();
        await(() -> port.states().startsWith("SYNCING LIVE DOWN SYNCING "));
        assertEquals("SYNCING LIVE DOWN SYNCING DOWN", port.states());
        venue.status = Map.of("locked", "false");
        venue.push("platform_state", Map.of("price_index", "btc_usd", "locked", false));

        await(() -> port.states().equals("SYNCING LIVE DOWN SYNCING DOWN SYNCING LIVE"));
    }

    @ParameterizedTest
    @ValueSource(ints = {-32601, 11094})
    void venueThatAlwaysRefusesTheStatusStillGoesLive(int code) {
        refuseStatus(code, Integer.MAX_VALUE);

        startLive("");

        assertEquals(1, venue.clients.size());
    }

    @Test
    void venueThatIgnoresTheStatusStillGoesLive() {
        venue.interceptor = request -> request.method().equals("public/status");

        startLive("silence = 2s");

        assertFalse(venue.requests("public/status").isEmpty());
    }

    @ParameterizedTest
    @ValueSource(ints = {11051, 11094})
    void refusedStatusIsRetriedBeforeGoingLive(int code) {
        venue.status = BTC_LOCKED;
        refuseStatus(code, code == 11051 ? 4 : 2);

        start("");
        await(() -> !port.states().matches("|SYNCING"));

        assertEquals("SYNCING DOWN", port.states());
    }

    @ParameterizedTest
    @ValueSource(strings = {"closes", "announces the end", "refuses the status"})
    void maintenanceIsDownUntilTheVenueIsBack(String how) {
        startLive("");

        venue.push("platform_state", Map.of("maintenance", true));
        venue.latest().send(Map.of("method", "heartbeat", "params", Map.of("type", "test_request")));
        await(() -> !venue.requests("public/test").isEmpty());
        await(() -> port.states().equals("SYNCING LIVE DOWN"));
        assertEquals(1, venue.clients.size());
        switch (how) {
            case "closes" -> venue.latest().close();
            case "announces the end" -> venue.push("platform_state", Map.of("maintenance", false));
            default -> refuseStatus(11051, 1);
        }

        await(() -> port.states().equals("SYNCING LIVE DOWN SYNCING LIVE"));
        assertEveryBookCameAfterTheLastDown();
    }

    @Test
    void booksThatMoveAgainEndAMaintenance() {
        startLive("silence = 2s");

        venue.push("platform_state", Map.of("maintenance", true));

        await(() -> {
            venue.publish(new Tick.Book(NOW, MAY.get(0), BOOK));
            return port.states().endsWith("LIVE DOWN SYNCING LIVE");
        });
    }

    private void assertEveryBookCameAfterTheLastDown() {
        List<Tick> ticks = port.all(Tick.class);
        List<Tick> since = ticks.subList(ticks.lastIndexOf(new Tick.Feed(NOW, Tick.Feed.State.DOWN)), ticks.size());
        for (String name : venue.listing.keySet()) {
            assertTrue(since.contains(new Tick.Book(NOW, name, BOOK)), name);
        }
    }

    /** Frames are read in order, so once a new spot is stored, all earlier frames have been processed. */
    private void awaitFramesSoFar() {
        Tick spot = new Tick.Spot(NOW, "btc", 50_000 + port.all(Tick.Spot.class).size());
        venue.publish(spot);
        await(() -> port.all(Tick.class).contains(spot));
    }

    private void refuseStatus(int code, int times) {
        AtomicInteger left = new AtomicInteger(times);
        venue.interceptor = request -> {
            boolean refused = request.method().equals("public/status") && left.getAndDecrement() > 0;
            if (refused) {
                request.refuse(code);
            }
            return refused;
        };
    }

    private void start(String settings) {
        String config = DeribitConnectorTest.QUICK + "volgrid.feeds.deribit {" + settings + "}";
        Feed feed = Feeds.parse(venue.option(), ConfigFactory.parseString(config));
        connector = feed.start(feed.markets().get(0), port);
    }

    private void startLive(String settings) {
        start(settings);
        await(() -> port.states().endsWith("LIVE"));
    }

    private static List<String> calls(String expiry, int count) {
        return IntStream.range(60, 60 + count)
                .mapToObj(thousands -> "BTC-" + expiry + "-" + thousands + "000-C")
                .toList();
    }
}

package io.volgrid.ops.feeds;

import static io.volgrid.ops.feeds.RecordingPort.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.node.Feeds;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.feed.Feed;
import io.volgrid.ops.harness.FakeDeribit;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The connector against {@link FakeDeribit}. Settings shorten its delays, and timing checks have only lower bounds. */
class DeribitConnectorTest {
    static final String QUICK = """
            volgrid.clock = ticks
            volgrid.feeds.deribit {
              assets = btc, min-backoff = 40ms, subscribe-spacing = 1ms, listing-spacing = 1ms, silence = 50s
            }
            """;

    private static final long NOW = Instant.parse("2024-04-01T00:00:00Z").toEpochMilli();
    private static final String EARLY = "BTC-5APR24-70000-C";
    private static final String LATE = "BTC-26APR24-70000-C";

    private final FakeDeribit venue = new FakeDeribit();
    private final RecordingPort port = new RecordingPort();
    private final List<AutoCloseable> running = new ArrayList<>();

    @BeforeEach
    void listTwoOptions() {
        port.clock = "ticks";
        venue.publish(book(EARLY, 0.01, 0.02));
        venue.publish(book(LATE, 0.05, 0.06));
    }

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable connector : running) {
            connector.close();
        }
        await(() -> venue.clients.stream().allMatch(client -> client.closed));
        venue.close();
    }

    @Test
    void realRecordingGivesItsBooksAndSeeds() throws IOException {
        List<JsonNode> frames = new ArrayList<>();
        for (String line : Files.readAllLines(MarketData.feedSample("deribit-ws/recording-2021-07-22.jsonl"))) {
            frames.add(FakeDeribit.JSON.readTree(line).path("params"));
        }
        Set<String> recorded = frames.stream()
                .map(frame -> frame.at("/data/instrument_name").asText())
                .collect(Collectors.toSet());
        venue.listing.clear();
        Path listing = MarketData.feedSample("deribit-ws/instruments-btc-2021-07-22.json");
        FakeDeribit.JSON
                .readTree(listing.toFile())
                .path("result")
                .forEach(
                        entry -> venue.listing.put(entry.path("instrument_name").asText(), entry));
        venue.muted.addAll(recorded);
        venue.nowMillis = 1626993720000L;
        start("");
        await(() -> !venue.clients.isEmpty() && venue.latest().channels.size() == 8 + 2 * 397);

        for (JsonNode frame : frames) {
            String channel = frame.path("channel").asText();
            venue.push(channel.replace(".raw", channel.startsWith("book") ? ".100ms" : ".agg2"), frame.path("data"));
        }
        await(() -> port.all(Tick.Forward.class).stream().anyMatch(tick -> tick.timeMillis() == 1626993754148L));

        await(() -> port.states().equals("SYNCING LIVE"));
        assertEquals(397, port.all(Tick.Definition.class).size());
        assertEquals(7, port.all(Tick.Last.class).size());
        assertEquals(0.2325, port.books().get("BTC-31DEC21-34000-P").bids().best());
        assertEquals(1.5, port.books().get("BTC-31DEC21-34000-P").bids().size(0));
        assertEquals(0, port.count("gaps"));
        List<Long> times = port.all(Tick.class).stream().map(Tick::timeMillis).toList();
        assertEquals(times.stream().sorted().toList(), times);
    }

    @ParameterizedTest
    @ValueSource(ints = {32_768, 5_000})
    void fifteenHundredChannelsAreSplitIntoRequestsThatTheVenueAccepts(int maxRequestBytes) {
        IntStream.range(2, 750).forEach(strike -> venue.list("BTC-26APR24-" + strike + "000-P"));
        venue.maxRequestBytes = maxRequestBytes;

        startLive("");

        assertEquals(750, port.books().size());
        assertEquals(1, venue.clients.size());
        assertEquals(maxRequestBytes == 5_000 ? 2 : 0, port.count("errors"));
        venue.requests.forEach(request -> assertTrue(request.channels().size() <= 500 && request.bytes() < 32_000));
    }

    @ParameterizedTest
    @ValueSource(ints = {10041, 11051, 13778, -32602, 0})
    void refusedSubscribeIsSentAgainOnTheSameSocket(int code) {
        AtomicInteger left = new AtomicInteger(2);
        venue.interceptor = request -> {
            if (!request.method().equals("public/subscribe") || left.getAndDecrement() <= 0) {
                return false;
            } else if (code == 0) {
                request.answer(List.of());
            } else {
                request.refuse(code);
            }
            return true;
        };

        startLive("");

        assertEquals(Set.of(EARLY, LATE), port.books().keySet());
        assertEquals(1, venue.clients.size());
    }

    @Test
    void repeatedRateLimitsDoubleTheBackoff() {
        venue.interceptor = request -> {
            boolean limited = request.method().equals("public/subscribe") && venue.clients.size() <= 3;
            if (limited) {
                request.refuse(10028);
                request.client().close();
            }
            return limited;
        };

        startLive("min-backoff = 100ms");

        assertEquals(3, port.count("reconnects"));
        for (int i = 0; i < 3; i++) {
            long pauseNanos = venue.clients.get(i + 1).openedNanos - venue.clients.get(i).openedNanos;
            assertTrue(TimeUnit.NANOSECONDS.toMillis(pauseNanos) >= 100 << i);
        }
    }

    @Test
    void socketThatFallsSilentIsReplaced() {
        startLive("silence = 1s");
        FakeDeribit.Client first = venue.latest();

        first.silent = true;

        await(() -> port.states().endsWith("LIVE DOWN SYNCING LIVE"));
        await(() -> first.closed);
    }

    @Test
    void heartbeatIsRequestedAndAnswered() {
        startLive("");

        venue.latest().send(Map.of("method", "heartbeat", "params", Map.of("type", "test_request")));

        await(() -> !venue.requests("public/test").isEmpty());
        assertEquals(
                10,
                venue.requests("public/set_heartbeat")
                        .get(0)
                        .json()
                        .at("/params/interval")
                        .asInt());
    }

    @Test
    void instrumentsThatExpireAfterTheListingAreLeftOut() {
        IntStream.range(1, 100).forEach(strike -> venue.list("BTC-5APR24-" + strike + "000-P"));
        venue.interceptor = request -> {
            if (request.channels().contains("book." + EARLY + ".100ms")) {
                venue.listing.keySet().stream()
                        .filter(name -> !name.equals(LATE))
                        .forEach(venue.expired::add);
                venue.listing.keySet().removeAll(venue.expired);
            }
            return false;
        };

        startLive("");

        assertEquals(0.05, port.books().get(LATE).bids().best());
        assertTrue(venue.requests("public/subscribe").size() < 20, "listing again is quicker than bisecting");
    }

    @Test
    void oneChannelThatStaysRefusedDoesNotBlockTheRest() {
        IntStream.range(1, 40).forEach(strike -> venue.publish(book("BTC-26APR24-" + strike + "000-P", 0.01, 0.02)));
        venue.expired.add(EARLY);

        startLive("silence = 2s");

        assertEquals(40, port.books().size());
    }

    @Test
    void nothingIsLiveUntilTheSnapshotsArrive() {
        venue.muted.add(LATE);
        start("sync-timeout = 1s");

        await(() -> port.states().contains("DOWN"));

        assertFalse(port.states().contains("LIVE"));
    }

    @Test
    void oneAndTwoDigitDaysAreParsedAndCombosAndPerpetualsAreSkipped() {
        venue.list("BTC-STRD-26APR24-70000");
        venue.list("BTC-PERPETUAL");
        venue.list("BTC-26APR24");

        startLive("");

        assertEquals(
                Map.of(
                        EARLY,
                        "2024-04-05T08:00:00Z",
                        LATE,
                        "2024-04-26T08:00:00Z",
                        "BTC-26APR24",
                        "2024-04-26T08:00:00Z"),
                port.all(Tick.Definition.class).stream()
                        .map(Tick.Definition::instrument)
                        .collect(Collectors.toMap(Instrument::name, listed -> Millis.iso(listed.expiryMillis()))));
        assertEquals(Set.of(EARLY, LATE, "BTC-26APR24"), port.books().keySet());
    }

    @Test
    void oneSidedBookAbsurdAskAndBlockTradeDoNotMoveTheSeededPrice() {
        venue.publish(new Tick.Last(NOW, EARLY, 0.015));
        startLive("");

        venue.publish(book(EARLY, 0.01, 0));
        venue.publish(new Tick.Trade(NOW, EARLY, 0.3, 25, "9", true, false));
        venue.publish(new Tick.Forward(NOW, "btc", InstrumentNames.parse(EARLY).expiryMillis(), 70_100));
        venue.publish(book(EARLY, 0.01, 500));
        await(() -> port.books().get(EARLY).asks().best() == 500);

        InstrumentState option = new InstrumentState(InstrumentState.Snapshot.NEW);
        port.all(Tick.OnInstrument.class).stream()
                .filter(tick -> tick.instrument().equals(EARLY))
                .forEach(tick -> option.apply(Instrument.Kind.CALL, tick));
        assertEquals(0.015, option.prices().dragged());
        assertEquals(1, port.all(Tick.Trade.class).size());
    }

    @Test
    void gapEmptiesOneBookAndFetchesItAgain() {
        startLive("");

        venue.loseChange(EARLY);
        venue.publish(book(EARLY, 0.011, 0.02));

        await(() -> port.books().get(EARLY).bids().best() == 0.011);
        assertTrue(port.all(Tick.Book.class).contains(new Tick.Book(NOW, EARLY, OrderBook.EMPTY)));
        assertEquals(
                List.of("book." + EARLY + ".100ms"),
                venue.requests("public/unsubscribe").get(0).channels());
        assertEquals(1, port.count("gaps"));
        assertEquals("SYNCING LIVE", port.states());
    }

    @Test
    void malformedFramesAreSkipped() {
        startLive("");

        venue.latest().send("{\"jsonrpc\":");
        venue.push("ticker." + EARLY + ".agg2", Map.of("instrument_name", EARLY, "timestamp", "noon"));
        venue.publish(book(EARLY, 0.012, 0.02));

        await(() -> port.books().get(EARLY).bids().best() == 0.012);
        assertEquals(2, port.count("errors"));
        assertEquals("SYNCING LIVE", port.states());
    }

    @Test
    void newListingsAreSubscribedAndExpiredOnesUnsubscribed() {
        startLive("");
        ObjectNode created = FakeDeribit.JSON.createObjectNode().put("kind", "option");

        venue.publish(book("BTC-3MAY24-70000-C", 0.07, 0.08));
        venue.push("instrument.creation.option.BTC", created.put("instrument_name", "BTC-10MAY24-70000-C"));
        venue.publish(new Tick.Spot(NOW + 5 * Millis.DAY, "btc", 71_000));

        await(() -> port.books().keySet().containsAll(Set.of("BTC-3MAY24-70000-C", "BTC-10MAY24-70000-C")));
        await(() -> venue.latest().channels.stream().noneMatch(channel -> channel.contains(EARLY)));
    }

    /** With {@code refusals}, the venue at first grants no channel, so its announcements begin only after the listing. */
    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void anOptionThatOpensJustAfterTheListingIsFollowed(int refusals) {
        String opened = "BTC-3MAY24-70000-C";
        AtomicInteger refusalsLeft = new AtomicInteger(refusals);
        venue.interceptor = request -> {
            if (request.method().equals("public/subscribe") && refusalsLeft.getAndDecrement() > 0) {
                request.answer(List.of());
                return true;
            } else if (request.json().at("/params/kind").asText().equals("option")) {
                request.answer(List.copyOf(venue.listing.values()));
                venue.publish(book(opened, 0.07, 0.08));
                return true;
            }
            return false;
        };

        startLive("");

        await(() -> port.books().containsKey(opened));
        assertEquals(1, venue.clients.size());
    }

    @Test
    void lockedIndexIsDownUntilItIsUnlocked() {
        startLive("");

        venue.push("platform_state", Map.of("price_index", "btc_usd", "locked", true));
        await(() -> port.states().endsWith("DOWN"));
        venue.push("platform_state", Map.of("price_index", "btc_usd", "locked", false));

        await(() -> port.states().equals("SYNCING LIVE DOWN SYNCING LIVE"));
    }

    @Test
    void afterAFailoverTheOldBooksAreDownFromTheFirstOpenCut() {
        port.closedMillis = NOW - 15_000;

        startLive("");

        assertEquals(
                new Tick.Feed(NOW - 14_999, Tick.Feed.State.DOWN),
                port.all(Tick.class).get(0));
        assertEquals("DOWN SYNCING LIVE", port.states());
    }

    @Test
    void onTheWallClockNoTickIsTooOldOrInTheFuture() {
        long before = System.currentTimeMillis();
        port.clock = "wall";
        startLive("");

        venue.publish(book(LATE, 0.051, 0.06));
        venue.publish(new Tick.Trade(before + Millis.DAY, LATE, 0.055, 1, "1", false, false));
        await(() -> !port.all(Tick.Trade.class).isEmpty());

        port.all(Tick.class)
                .forEach(tick ->
                        assertTrue(tick.timeMillis() >= before && tick.timeMillis() <= System.currentTimeMillis()));
    }

    @Test
    void marketOnTheTicksClockGetsTheVenuesTimesOnAWallClockNode() {
        Feed feed = Feeds.parse(venue.option(), ConfigFactory.parseString(QUICK + "volgrid.clock = wall"));
        running.add(feed.start(feed.markets().get(0), port));
        await(() -> port.states().endsWith("LIVE"));

        port.all(Tick.class).forEach(tick -> assertEquals(NOW, tick.timeMillis()));
    }

    @Test
    void bufferIsBoundedWhileTheStoreIsUnavailable() {
        startLive("buffer = 100");
        CompletableFuture<Void> recovered = new CompletableFuture<>();
        port.store = recovered;

        IntStream.range(0, 1_000).forEach(i -> venue.publish(new Tick.Spot(NOW + i, "btc", 60_000 + i)));
        await(() -> venue.clients.get(0).closed);
        recovered.complete(null);

        await(() -> port.states().equals("SYNCING LIVE DOWN SYNCING LIVE"));
        // The "live" tick may still have been in flight, and counts too.
        long held = port.all(Tick.Spot.class).stream()
                .filter(spot -> spot.price() < 60_999)
                .count();
        assertTrue(held == 100 || held == 101, "held " + held);
        assertEquals(1, port.count("overflows"));
    }

    @Test
    void refusedBatchRebuildsTheBooks() {
        startLive("");
        port.store = CompletableFuture.failedFuture(new Refusal(Refusal.Kind.BAD_INPUT, "too old"));

        venue.publish(book(EARLY, 0.013, 0.02));
        await(() -> port.count("errors") > 0);
        port.store = CompletableFuture.completedFuture(null);

        await(() ->
                port.books().get(EARLY).bids().best() == 0.013 && port.states().endsWith("SYNCING LIVE"));
    }

    @Test
    void marketsShareTheVenuesLimitsAndEachGetsItsOwnAsset() {
        List.of("ETH-5APR24-3000-C", "SOL_USDC-5APR24-150-C", "XRP_USDC-5APR24-0d625-P", "BTC_USDC-5APR24-70000-C")
                .forEach(venue::list);
        Feed feed = feed("assets = \"btc, eth, sol, xrp\", listing-spacing = 60ms, subscribe-spacing = 200ms");
        Map<String, RecordingPort> ports = new TreeMap<>();
        long startNanos = System.nanoTime();

        feed.markets()
                .forEach(market -> running.add(
                        feed.start(market, ports.computeIfAbsent(market.asset(), asset -> new RecordingPort()))));
        await(() -> ports.values().stream().allMatch(each -> each.states().endsWith("LIVE")));

        assertEquals(Set.of(EARLY, LATE), ports.get("btc").books().keySet());
        assertEquals(Set.of("XRP_USDC-5APR24-0d625-P"), ports.get("xrp").books().keySet());
        assertTrue(venue.clients.stream().anyMatch(client -> client.channels.contains("deribit_price_index.sol_usdc")));
        List<FakeDeribit.Request> listings = venue.requests("public/get_instruments");
        List<FakeDeribit.Request> subscribes = venue.requests("public/subscribe");
        for (int i = 0; i < listings.size(); i++) {
            assertTrue(listings.get(i).nanos() - startNanos
                    >= TimeUnit.MILLISECONDS.toNanos(Math.max(60 * i, 600 * (i - 4)) - 1));
        }
        for (int i = 0; i < subscribes.size(); i++) {
            assertTrue(subscribes.get(i).nanos() - startNanos >= TimeUnit.MILLISECONDS.toNanos(200L * (i - 4) - 1));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            deribt=ws://127.0.0.1:1  | deribit.depth = 5        | the nearest is 'deribit'
            deribit=http://127.0.0.1 | deribit.depth = 5        | ws://HOST
            deribit=ws://127.0.0.1:1 | deribit.asets = [btc]    | the nearest is 'assets'
            deribit=ws://127.0.0.1:1 | rate.every = 1h          | the nearest is 'rates'
            deribit=ws://127.0.0.1:1 | deribit.depth = 0        | volgrid.feeds.deribit.depth
            deribit=ws://127.0.0.1:1 | deribit.silence = long   | volgrid.feeds.deribit.silence
            deribit=ws://127.0.0.1:1 | deribit.interval = raw   | 100ms or agg2
            deribit=ws://127.0.0.1:1 | deribit.assets = [a.b]   | not an asset
            """)
    void badOptionOrSettingIsRefusedByName(String option, String setting, String cause) {
        Config config = ConfigFactory.parseString("volgrid.feeds." + setting);

        String message = assertThrows(BadInputException.class, () -> Feeds.parse(option, config))
                .getMessage();

        assertTrue(message.contains(cause), message);
    }

    @Test
    void listOfFeedsKeepsAddressesTogetherAndRefusesTheVenueTwice() {
        List<String> split = List.of("rates=http://127.0.0.1:1/a", "http://127.0.0.1:1/b", venue.option());
        List<String> twice = List.of(venue.option(), venue.option());

        assertEquals(2, Feeds.parseAll(split, ConfigFactory.empty()).size());
        assertThrows(BadInputException.class, () -> Feeds.parseAll(twice, ConfigFactory.empty()));
    }

    private Feed feed(String settings) {
        return Feeds.parse(
                venue.option(), ConfigFactory.parseString(QUICK + "volgrid.feeds.deribit {" + settings + "}"));
    }

    private void start(String settings) {
        Feed feed = feed(settings);
        running.add(feed.start(feed.markets().get(0), port));
    }

    private void startLive(String settings) {
        start(settings);
        await(() -> port.states().endsWith("LIVE"));
    }

    private static Tick book(String name, double bid, double ask) {
        return new Tick.Book(NOW, name, new OrderBook(Levels.of(bid, 1), Levels.of(ask, 1)));
    }
}

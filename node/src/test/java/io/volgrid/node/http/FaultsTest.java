package io.volgrid.node.http;

import static io.volgrid.node.http.FlatMarket.START;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.ApiClient;
import io.volgrid.node.CapturedLog;
import io.volgrid.node.TestNode;
import io.volgrid.node.api.Refusal;
import io.volgrid.testing.Eventually;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The replies that clients get when the token is wrong or the cluster is failing. */
class FaultsTest {
    private static final String INDEX = "/v1/indices/sim-btc-vxbt-30d";
    private static final String SPOT = FlatMarket.spot(START, 30_000);
    private static final String[] TOKEN = {"Authorization", "Bearer open-sesame"};
    private static TestNode node;
    private static StubbedServer stubbed;
    private static ApiClient client;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = TestNode.onTicksClock(data, "");
        node.http.publish("sim-btc", FlatMarket.snapshot(START, 0.6), START + 5 * Millis.SECOND);
        stubbed = new StubbedServer(node.grid);
        client = stubbed.serve("""
                volgrid.token = open-sesame
                volgrid.http { recalculations = 1, stream-heartbeat = 100ms }
                """);
    }

    @AfterEach
    void reset() {
        stubbed.reset();
    }

    @AfterAll
    static void stop() {
        stubbed.close();
        node.close();
    }

    @Test
    void writesNeedTheTokenAndReadsDoNot() {
        ApiClient.Reply bare = client.post("token-btc", SPOT);
        bare.problem(401, "Bearer");
        assertTrue(bare.header("WWW-Authenticate").startsWith("Bearer"));
        for (String wrong :
                List.of("Bearer open", "Bearer open-sesame2", "Bearer", "Basic open-sesame", "open-sesame")) {
            client.post("token-btc", SPOT, "Authorization", wrong).problem(401);
        }
        client.get("/v1/markets/token-btc").problem(404);

        client.post("token-btc", SPOT, TOKEN).ok();
        client.post("token-btc", SPOT, "Authorization", "bearer open-sesame").ok();
    }

    @Test
    void overloadAndOutageSayWhenToRetry() {
        Map.of(Refusal.Kind.OVERLOADED, 429, Refusal.Kind.UNAVAILABLE, 503).forEach((kind, status) -> {
            stubbed.refuse("append", kind);
            stubbed.refuse("history", kind);
            for (ApiClient.Reply reply : List.of(client.post("sim-btc", SPOT, TOKEN), client.get(INDEX + "/history"))) {
                reply.problem(status, "the database is away");
                assertEquals("1", reply.header("Retry-After"));
            }
        });
    }

    @Test
    void aBugIsALoggedInternalErrorAndATimeoutIsWorthARetry() {
        try (CapturedLog log = new CapturedLog()) {
            stubbed.stub("append", () -> CompletableFuture.failedFuture(new IllegalStateException("a private bug")));
            ApiClient.Reply reply = client.post("sim-btc", SPOT, TOKEN);

            assertEquals("internal", reply.problem(500).get("code").asText());
            assertFalse(reply.text().contains("a private bug"), reply.text());
            assertEquals("", reply.header("Retry-After"));
            assertEquals(
                    1, log.containing("IllegalStateException: a private bug").size());
            assertEquals(1, log.containing("at " + FaultsTest.class.getName()).size());
        }
        stubbed.stub("append", () -> CompletableFuture.failedFuture(new TimeoutException()));
        client.post("sim-btc", SPOT, TOKEN).problem(503, "in time");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/v1/markets", "/metrics"})
    void aBugBehindAMarketsStatusIsLoggedAndTheRestIsServed(String path) {
        try (CapturedLog log = new CapturedLog()) {
            stubbed.stub("status", () -> CompletableFuture.failedFuture(new IllegalStateException("a private bug")));
            ApiClient.Reply reply = client.get(path);

            assertEquals(200, reply.status());
            assertFalse(reply.text().contains("a private bug"), reply.text());
            assertFalse(log.containing("IllegalStateException: a private bug").isEmpty());
        }
    }

    @Test
    void readinessSaysWhyNotWhileLatestValuesStayReadable() {
        stubbed.stub("notReadyBecause", () -> Optional.of("the database is away"));

        client.get("/health/ready").problem(503, "the database is away");
        client.get("/health/live").ok();
        client.get(INDEX).ok();
    }

    @Test
    void aMarketThatDoesNotAnswerIsStillListed() {
        stubbed.refuse("status", Refusal.Kind.UNAVAILABLE);

        JsonNode market = client.get("/v1/markets").ok().at("/markets/0");

        assertEquals("sim-btc", market.get("market").asText());
        assertEquals("unknown", market.get("feed").asText());
        assertEquals(5, market.get("indices").size());
        assertEquals(1, client.metric("volgrid_feed_state{market=\"sim-btc\",state=\"unknown\"}"));
    }

    @Test
    void aStreamKeepsItsPositionWhileTheHistoryIsUnavailable() {
        AtomicInteger attempts = new AtomicInteger();
        stubbed.stub("history", () -> {
            attempts.incrementAndGet();
            return CompletableFuture.failedFuture(new Refusal(Refusal.Kind.UNAVAILABLE, "away"));
        });
        try (EventStreamReader events = new EventStreamReader(client, INDEX + "/stream?after=" + START)) {
            Eventually.until("the stream has retried", () -> attempts.get() >= 2);
            stubbed.reset();

            assertEquals(
                    Millis.iso(START + Millis.SECOND),
                    events.take(1).get(0).get("time").asText());
        }
    }

    @Test
    void recalculationsAreBoundedAndAFailedOneIsNotCached() {
        CompletableFuture<Object> pending = new CompletableFuture<>();
        AtomicInteger started = new AtomicInteger();
        stubbed.stub("explain", () -> {
            started.incrementAndGet();
            return pending;
        });
        var first = CompletableFuture.supplyAsync(() -> client.get(INDEX + "/explain"));
        Eventually.until("the first has started", () -> started.get() == 1);

        client.get(INDEX + "/explain?at=" + START).problem(429, "recalculations");
        pending.completeExceptionally(new Refusal(Refusal.Kind.UNAVAILABLE, "away"));
        first.join().problem(503);
        stubbed.reset();

        JsonNode explained = client.get(INDEX + "/explain").ok();
        stubbed.refuse("explain", Refusal.Kind.UNAVAILABLE);
        assertEquals(explained, client.get(INDEX + "/explain").ok());
    }
}

package io.volgrid.ops.faults;

import static io.volgrid.ops.faults.ServedNode.INDEX;
import static io.volgrid.ops.faults.ServedNode.MARKET;
import static io.volgrid.ops.faults.ServedNode.START_MILLIS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.harness.FakeDeribit;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.ops.harness.Timing;
import io.volgrid.protocol.text.Times;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** PostgreSQL goes away in various ways, while nodes are running on it. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "the server is frozen with signals")
class DatabaseOutageTest {
    private static final String HISTORY = "/v1/indices/" + INDEX + "/history";

    @AutoClose
    private static Postgres postgres = Postgres.start();

    private final String database = postgres.newDatabase();

    @Test
    void aNodeIsDownedIfItAloneLosesTheDatabase() {
        withTwoNodes("oldest", (oldest, other) -> {
            postgres.stop();
            Timing.pauseMillis(4_500);
            postgres.resume();
            other.awaitCut(System.currentTimeMillis());
            Eventually.until("both are ready again", () -> oldest.client.isReady() && other.client.isReady());

            postgres.lockOut("oldest", false);
            oldest.awaitDowned();
            other.awaitCut(System.currentTimeMillis());
        });
    }

    @Test
    void aNodeIsDownedIfOnlyItsLeaseKeepsAConnection() {
        withTwoNodes("lease_only", (oldest, other) -> {
            other.awaitCut(System.currentTimeMillis());

            postgres.lockOut("lease_only", true);
            Eventually.until(
                    "one session is left",
                    () -> Postgres.number(
                                    database, "SELECT count(*) FROM pg_stat_activity WHERE usename = 'lease_only'")
                            == 1);
            oldest.awaitDowned();
            other.awaitCut(System.currentTimeMillis());
        });
    }

    @Test
    void aNodeStopsAfterAFailoverToALaggingReplicaAndLeavesNoGap() {
        String settings = "volgrid.every = 100ms";
        long lostCutMillis;
        try (ServedNode node = ServedNode.on(database, settings)) {
            node.store(ServedNode.opening(System.currentTimeMillis()));
            node.awaitCut(System.currentTimeMillis());
            Path replica = postgres.copy();
            lostCutMillis = Millis.ceil(System.currentTimeMillis() + 1, 100);
            node.awaitCut(lostCutMillis + 300);

            postgres.failOverTo(replica);
            node.awaitDowned();
        }
        try (ServedNode node = ServedNode.on(database, settings)) {
            node.awaitCut(System.currentTimeMillis());
            List<JsonNode> history = node.client.history(INDEX);
            long firstMillis = ServedNode.millis(history.get(0), "time");
            for (int i = 0; i < history.size(); i++) {
                assertEquals(firstMillis + 100L * i, ServedNode.millis(history.get(i), "time"));
            }
            // As docs/operations.md says: a lost cut is calculated again, from the books that survived.
            assertEquals(
                    "calculated",
                    history.get((int) (lostCutMillis - firstMillis) / 100)
                            .path("status")
                            .asText());
        }
        Ran.volgrid("verify", "--db", database).done();
    }

    @Test
    void aFeedKeepsItsConnectionAndItsTicksWhileWritesAreRefused() {
        String settings =
                "volgrid.every = 100ms\nvolgrid.feeds.deribit { assets = [btc], listing-spacing = 1ms, subscribe-spacing = 1ms }";
        String option = "BTC-27DEC75-70000-C";
        Map<String, Long> sentMillis = new TreeMap<>();
        try (FakeDeribit venue = new FakeDeribit()) {
            venue.list(option);
            try (ServedNode node = ServedNode.on(database, settings, venue.option())) {
                Callable<JsonNode> market =
                        () -> node.client.get("/v1/markets/deribit-btc").orElseThrow();
                Eventually.until(
                        "it is live", () -> market.call().path("feed").asText().equals("live"));
                for (int i = 0; i < 50; i++) {
                    if (i == 5 || i == 35) {
                        postgres.refuseWrites(i == 5);
                    }
                    long nowMillis = System.currentTimeMillis();
                    sentMillis.put("trade-" + i, nowMillis);
                    venue.publish(new Tick.Trade(nowMillis, option, 0.5, 1, "trade-" + i, false, false));
                    Timing.pauseMillis(100);
                }
                long endMillis = System.currentTimeMillis() + Millis.SECOND;
                Eventually.until(
                        "it catches up", () -> ServedNode.millis(market.call(), "published_through") > endMillis);

                assertEquals(
                        "live",
                        node.client
                                .get("/v1/markets/deribit-btc")
                                .orElseThrow()
                                .path("feed")
                                .asText());
                assertEquals(1, venue.clients.size());
            }
        }
        List<JsonNode> trades = Ran.volgrid("export", "deribit-btc", "--db", database).done().json().stream()
                .filter(tick -> tick.path("type").asText().equals("trade"))
                .toList();
        assertEquals(
                List.copyOf(sentMillis.keySet()),
                trades.stream().map(trade -> trade.path("id").asText()).sorted().toList());
        // A trade from the middle of the outage counts toward its own cut, not toward the first one after the outage.
        assertEquals(
                Millis.ceil(sentMillis.get("trade-20"), 100),
                Times.parseMillis(trades.get(20).path("cut").asText()));
        Ran.volgrid("verify", "--db", database).done();
    }

    @Test
    void whileTheDatabaseIsSilentOnlyTheRequestsThatNeedItAreRefused() {
        int managementPort = Scratch.freePort();
        try (ServedNode node = ServedNode.on(
                database, "volgrid { clock = ticks, cluster.management-port = " + managementPort + " }")) {
            node.store(ServedNode.opening(START_MILLIS));
            node.publishThrough(START_MILLIS + 2_000);
            assertEquals(200, node.fetch(HISTORY).statusCode());

            postgres.setFrozen(true);
            try {
                // So many that they could not time out one after another before their clients do.
                List<Runnable> requests =
                        new ArrayList<>(Collections.nCopies(100, () -> assertUnavailable(node.fetch(HISTORY))));
                requests.add(() -> assertUnavailable(node.fetch("/v1/indices/" + INDEX + "/explain")));
                requests.add(() -> assertUnavailable(node.fetch("/v1/markets/" + MARKET + "/smile")));
                requests.add(() -> assertUnavailable(node.post(MARKET, List.of(new Tick.Clock(START_MILLIS + 3_000)))));
                Timing.inParallel(requests);

                Eventually.until(
                        "it is not ready", () -> node.fetch("/health/ready").statusCode() == 503);
                assertEquals(200, node.fetch("/v1/indices/" + INDEX).statusCode());
                assertEquals(
                        200,
                        NodeClient.onPort(managementPort)
                                .fetch("/ready", ServedNode.TIMEOUT)
                                .orElseThrow()
                                .statusCode());
            } finally {
                postgres.setFrozen(false);
            }
            node.publishThrough(START_MILLIS + 4_000);
        }
    }

    @Test
    void theLeaseMovesToANewConnectionWhenItsOwnGoesSilent() throws IOException {
        // With no timeout of its own, the lease would wait on the silent connection for ever.
        try (DatabaseRelay relay = new DatabaseRelay(database);
                ServedNode node = ServedNode.on(relay.url() + "&socketTimeout=0", "volgrid.cluster.lease = 1s")) {
            relay.silenceOpenConnections();
            long silencedMillis = System.currentTimeMillis();

            Eventually.until(
                    "the lease is renewed",
                    () -> Postgres.number(database, "SELECT max(beat_ms) FROM node_lease") > silencedMillis + 100);
            Eventually.until("the node is ready", node.client::isReady);
            relay.closeSilencedConnections();
        }
    }

    /** Runs the steps on a cluster with one market, then verifies it. The oldest node logs in as the given user. */
    private void withTwoNodes(String user, BiConsumer<ServedNode, ServedNode> steps) {
        int seedPort = Scratch.freePort();
        String settings =
                "volgrid { every = 100ms, cluster { lease = 1s, join = [\"127.0.0.1:" + seedPort + "\"] } }\n";
        try (ServedNode oldest = ServedNode.on(
                        postgres.newUser(database, user), settings + "volgrid.cluster.port = " + seedPort);
                ServedNode other = ServedNode.on(database, settings)) {
            other.store(ServedNode.opening(System.currentTimeMillis()));
            steps.accept(oldest, other);
        }
        Ran.volgrid("verify", "--db", database).done();
    }

    private static void assertUnavailable(HttpResponse<String> reply) {
        assertEquals(503, reply.statusCode(), reply.body());
        assertTrue(reply.headers().firstValue("Retry-After").isPresent());
    }
}

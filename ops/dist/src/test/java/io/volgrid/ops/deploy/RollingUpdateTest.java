package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.Location;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Timing;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the production overlay on a real control plane and real node processes, with the simulated venue in place of
 * Deribit. The test acts as the scheduler and the kubelet. Its steps share one cluster, because starting nodes is slow.
 */
class RollingUpdateTest {
    private static final String TOKEN = UUID.randomUUID().toString();

    /** A random part of 127.0.0.0/8, so that two builds on one machine do not collide. */
    private final String network = "127." + (64 + new Random().nextInt(64)) + "." + new Random().nextInt(256) + ".";

    private final List<RunningPod> started = new ArrayList<>();
    private final List<RunningPod> endpoints = new CopyOnWriteArrayList<>();

    @TempDir
    Path folder;

    private Manifests manifests;
    private Pods pods;
    private String database;

    @Test
    void threePodsFormOneClusterOverTlsAndAreRolledUnderLoadWithNothingLost() throws Exception {
        manifests = Manifests.build(folder, "production");
        manifests.container().getEnv().add(new EnvVar("VOLGRID_FEED", "sim", null));
        Certificates ours = Certificates.make(folder.resolve("ours"));
        Certificates foreign = Certificates.make(folder.resolve("foreign"));
        try (ControlPlane plane = ControlPlane.start(folder.resolve("plane"));
                Postgres postgres = Postgres.start()) {
            plane.apply(manifests.yaml()).done();
            pods = new Pods(plane, manifests.namespace());
            database = postgres.newDatabase();
            try {
                List<String> names = pods.awaitUnscheduled(3);
                pods.kubectl("delete rolebinding volgrid").done();
                // It borrows a pod's token, and is not listed itself: a listed pod would delay the founding.
                try (RunningPod foreignPod = start(names.get(0), 31, foreign)) {
                    formOnlyAfterAnEarlierClusterHasGone(names, ours);
                    onlyOurAuthorityIsAccepted(foreignPod, ours, foreign);
                }
                theManagementPortIsReadOnly();
                try (TradeLoad load = new TradeLoad(endpoints, TOKEN)) {
                    replaceEachPod(ours);
                    anOutageLeavesEveryPodInTheService(postgres);
                    nothingIsLost(load.finish());
                }
                nodesOnlyListedPodsAndLoggedOnlyJson();
            } catch (Exception | AssertionError e) {
                started.forEach(pod -> System.err.println("The log of " + pod.ip + ":\n" + pod.log()));
                throw e;
            } finally {
                started.forEach(RunningPod::close);
            }
        }
    }

    /** The inserted lease imitates a pod that is being deleted: still a member, but hidden from discovery. */
    private void formOnlyAfterAnEarlierClusterHasGone(List<String> names, Certificates ours) throws IOException {
        Database.open(Location.Postgres.of(database, null, null), Duration.ZERO).close();
        long tomorrowMillis = System.currentTimeMillis() + Millis.DAY;
        Postgres.execute(
                database,
                "INSERT INTO node_lease (node, beat_ms, joined, revoked) VALUES ('" + network + "99:1#1', "
                        + tomorrowMillis + ", TRUE, FALSE)");
        for (String name : names) {
            endpoints.add(schedule(name, 21 + endpoints.size(), ours));
        }
        discoveryNeedsTheRole();
        RunningPod lowest = endpoints.get(0);
        lowest.await("is chosen to found", () -> lowest.log().contains("this one founds it"));
        Timing.pauseMillis(2 * Millis.SECOND);
        for (RunningPod pod : endpoints) {
            pod.await(
                    "passes its startup probe",
                    () -> pod.passes(manifests.container().getStartupProbe()));
            assertFalse(pod.isReady() || pod.http.isReady(), "a second cluster has formed");
        }

        Postgres.execute(database, "DELETE FROM node_lease WHERE node LIKE '%#1'");
        awaitOneCluster();
        for (String name : names) {
            pods.reportReady(name, true);
        }
        awaitPublication();
    }

    /** The pods were started with the account's RoleBinding deleted. */
    private void discoveryNeedsTheRole() throws IOException {
        for (RunningPod pod : endpoints) {
            pod.await("logs the refusal", () -> pod.log().contains("cannot list resource"));
            assertFalse(pod.log().contains("this one founds it"));
        }
        pods.plane().apply(manifests.yaml()).done();
    }

    private void onlyOurAuthorityIsAccepted(RunningPod foreignPod, Certificates ours, Certificates foreign)
            throws IOException, GeneralSecurityException {
        handshake(ours, ours);
        // Both authorities have the same name, so the client does offer its certificate.
        assertThrows(IOException.class, () -> handshake(foreign, ours));

        foreignPod.await("fails in a handshake", () -> foreignPod.log().contains("SSLHandshakeException"));
        assertFalse(foreignPod.isReady());
        awaitOneCluster();
    }

    private void theManagementPortIsReadOnly() throws IOException, InterruptedException {
        HttpClient client = HttpClient.newHttpClient();
        RunningPod pod = endpoints.get(0);
        String member = "/cluster/members/volgrid@" + pod.ip + ":" + manifests.port("cluster");
        for (String method : List.of("PUT", "POST", "DELETE")) {
            for (String path : List.of("/cluster", "/cluster/members", member, "/bootstrap/seed-nodes", "/loglevel")) {
                HttpRequest request = HttpRequest.newBuilder(URI.create(pod.management.url() + path))
                        .version(HttpClient.Version.HTTP_1_1)
                        .method(method, HttpRequest.BodyPublishers.noBody())
                        .build();
                int status = client.send(request, HttpResponse.BodyHandlers.discarding())
                        .statusCode();
                assertTrue(status == 404 || status == 405, method + " " + path + " gave " + status);
            }
        }
    }

    /** Each new pod has the lowest address so far, so it is the one that could wrongly found a second cluster. */
    private void replaceEachPod(Certificates ours) throws IOException {
        manifests.template().getMetadata().getAnnotations().put("app-version", "99.0.0");
        pods.plane().apply(Manifests.YAML.asYaml(manifests.deployment())).done();
        for (int host = 13; host >= 11; host--) {
            RunningPod fresh = schedule(pods.awaitUnscheduled(1).get(0), host, ours);
            fresh.await("is ready", fresh::isReady);
            endpoints.add(fresh);
            awaitOneCluster();
            pods.reportReady(fresh.name, true);

            String chosen = pods.awaitTerminating();
            RunningPod old = endpoints.stream()
                    .filter(pod -> pod.name.equals(chosen))
                    .findFirst()
                    .orElseThrow();
            endpoints.remove(old);
            old.terminate();
            pods.reportStopped(old.name);
            awaitOneCluster();
            awaitPublication();
        }
        pods.kubectl("rollout status deployment/volgrid --timeout=2m").done();
        started.forEach(pod -> assertFalse(
                pod.log().contains("downing"), pod.ip + " saw a pod leave without handing over its shards"));
    }

    private void anOutageLeavesEveryPodInTheService(Postgres postgres) {
        postgres.stop();
        for (RunningPod pod : endpoints) {
            pod.await("reports the outage", () -> statusOf(pod, "/health/ready") == 503);
            pod.await("passes its readiness probe", pod::isReady);
            assertFalse(pod.http.list("/v1/indices", "indices").isEmpty(), pod.ip + " serves no latest values");
            pod.await(
                    "passes its liveness probe",
                    () -> pod.passes(manifests.container().getLivenessProbe()));
        }
        postgres.resume();
        awaitOneCluster();
    }

    private void nothingIsLost(int acknowledgedTrades) {
        long endMillis = awaitPublication();
        NodeClient node = endpoints.get(0).http;
        for (JsonNode latest : node.get("/v1/indices").orElseThrow().path("indices")) {
            String index = latest.path("index").asText();
            List<JsonNode> history = node.history(index);
            long nextMillis = millis(history.get(0).path("time"));
            for (JsonNode value : history) {
                assertEquals(nextMillis, millis(value.path("time")), index + " lacks or repeats a cut");
                nextMillis = millis(value.path(value.has("until") ? "until" : "time")) + Millis.SECOND;
            }
            assertTrue(nextMillis > endMillis, index + " ends early");
        }
        List<Integer> stored = Tool.volgrid("export", TradeLoad.MARKET, "--db", database)
                .done()
                .lines()
                .map(NodeClient::parse)
                .filter(tick -> tick.path("type").asText().equals("trade"))
                .map(trade -> trade.path("id").asInt())
                .toList();
        assertTrue(acknowledgedTrades > 0);
        assertEquals(IntStream.range(0, acknowledgedTrades).boxed().toList(), stored);
        assertTrue(Tool.volgrid("verify", "--db", database).done().contains("equal their recalculation"));
    }

    private void nodesOnlyListedPodsAndLoggedOnlyJson() throws IOException {
        assertEquals(
                started.stream().map(pod -> pod.name + " list pods").collect(Collectors.toSet()),
                pods.plane().requestsOfPods());
        for (RunningPod pod : started) {
            assertEquals(
                    List.of(),
                    pod.log().lines().filter(line -> !line.startsWith("{")).toList(),
                    pod.ip);
        }
    }

    private RunningPod schedule(String name, int host, Certificates certificates) throws IOException {
        pods.schedule(name);
        pods.reportRunning(name, network + host);
        return start(name, host, certificates);
    }

    private RunningPod start(String name, int host, Certificates certificates) throws IOException {
        PodSetup setup = new PodSetup(
                manifests,
                Map.of(
                        "volgrid", Map.of("token", TOKEN, "db-password", "unused", "db-url", database),
                        "volgrid-tls", certificates.asSecret()));
        RunningPod pod = new RunningPod(setup, pods, name, folder.resolve("pod" + host), network + host);
        started.add(pod);
        return pod;
    }

    private void awaitOneCluster() {
        Set<String> addresses = endpoints.stream().map(pod -> pod.ip).collect(Collectors.toSet());
        for (RunningPod pod : endpoints) {
            pod.await(
                    "is ready among " + addresses,
                    () -> pod.isReady() && pod.http.isReady() && pod.members().equals(addresses));
        }
    }

    /** Waits until every index has the current cut and the simulated ones are calculated. Returns that cut. */
    private long awaitPublication() {
        long cutMillis = Millis.floor(System.currentTimeMillis(), Millis.SECOND);
        RunningPod pod = endpoints.get(0);
        pod.await("publishes", () -> {
            int calculated = 0;
            for (JsonNode value : pod.http.get("/v1/indices").orElseThrow().path("indices")) {
                if (millis(value.path(value.has("until") ? "until" : "time")) < cutMillis) {
                    return false;
                }
                calculated += value.path("status").asText().equals("calculated") ? 1 : 0;
            }
            return calculated == 2 * Methods.defaultNames().size();
        });
        return cutMillis;
    }

    private void handshake(Certificates presented, Certificates trusted) throws IOException, GeneralSecurityException {
        try (SSLSocket socket = (SSLSocket) presented
                .trusting(trusted)
                .getSocketFactory()
                .createSocket(endpoints.get(0).ip, manifests.port("cluster"))) {
            socket.startHandshake();
        }
    }

    private static int statusOf(RunningPod pod, String path) {
        return pod.http.fetch(path, Duration.ofSeconds(10)).orElseThrow().statusCode();
    }

    private static long millis(JsonNode time) {
        return Instant.parse(time.asText()).toEpochMilli();
    }
}

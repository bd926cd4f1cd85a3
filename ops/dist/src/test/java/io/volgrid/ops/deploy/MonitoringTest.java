package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The alert rules, the dashboard and a real node's metrics, checked with Prometheus's promtool. */
class MonitoringTest {
    private static final Path MONITORING = Tool.PROJECT.resolve("ops/monitoring");

    /** An aggregation or a match that would mix the series of two namespaces. */
    private static final Pattern DROPS_NAMESPACE =
            Pattern.compile("\\b(sum|min|max|avg|count)\\s*\\(|\\b(by|on)\\s*\\((?!namespace\\b)");

    private static final Pattern IGNORES_CHOSEN_NAMESPACE =
            Pattern.compile("\\b(volgrid|jvm|process)_\\w++(?!\\{namespace=~\"\\$namespace\")");

    @TempDir
    Path folder;

    @Test
    void theAlertsPassTheirCases() throws IOException {
        promtool("check", "rules", "--lint-fatal", MONITORING.resolve("alerts.yml"));
        for (Path cases : caseFiles()) {
            promtool("test", "rules", cases);
        }
    }

    @Test
    void everyAlertHasACaseThatFiresAndOneThatDoesNot() throws IOException {
        Set<String> firing = new TreeSet<>();
        Set<String> quiet = new TreeSet<>();
        for (Path cases : caseFiles()) {
            for (JsonNode check : Manifests.tree(cases).findParents("alertname")) {
                (check.path("exp_alerts").isEmpty() ? quiet : firing)
                        .add(check.path("alertname").asText());
            }
        }
        Set<String> alerts = new TreeSet<>(alerts().findValuesAsText("alert"));

        assertFalse(alerts.isEmpty());
        assertEquals(alerts, firing, "alerts with a case that fires");
        assertEquals(alerts, quiet, "alerts with a case that does not fire");
    }

    @Test
    void noAlertOrPanelMixesNamespaces() throws IOException {
        List<String> panels = dashboard().findValuesAsText("expr");
        assertFalse(panels.isEmpty());

        assertEquals(List.of(), matching(DROPS_NAMESPACE, alerts().findValuesAsText("expr")));
        assertEquals(List.of(), matching(DROPS_NAMESPACE, panels));
        assertEquals(List.of(), matching(IGNORES_CHOSEN_NAMESPACE, panels));
        assertEquals(
                List.of(".*"),
                dashboard().path("templating").findParents("name").stream()
                        .filter(variable -> variable.path("name").asText().equals("namespace"))
                        .map(variable -> variable.path("allValue").asText())
                        .toList(),
                "outside Kubernetes there is no such label, and All must match that too");
    }

    @Test
    void theDashboardsQueriesParse() throws IOException {
        List<Map<String, String>> rules = new ArrayList<>();
        for (String query : dashboard().findValuesAsText("expr")) {
            rules.add(Map.of("record", "query" + rules.size(), "expr", query.replace("$__rate_interval", "1m")));
        }
        Path file = Files.writeString(
                folder.resolve("queries.yml"),
                Manifests.YAML.asYaml(Map.of("groups", List.of(Map.of("name", "dashboard", "rules", rules)))));

        assertTrue(promtool("check", "rules", file).contains(rules.size() + " rules found"));
    }

    @Test
    void promtoolHasNoRemarkOnAnyOfANodesOwnMetrics() throws IOException {
        Tool.require(Tool.isOnPath("promtool"), "promtool");
        Files.writeString(folder.resolve("scraped"), scrapeANodeWithEveryFeed());

        Tool.Result check = Tool.run(folder, Map.of(), "sh", "-c", "promtool check metrics <scraped");

        // Micrometer chooses these two names, and its users' dashboards rely on them.
        assertEquals(
                List.of("process_cpu_time_ns_total", "system_cpu_count"),
                check.err().lines().map(remark -> remark.split(" ", 2)[0]).toList(),
                check.err());
    }

    /** The live feeds' venue never answers: a feed has its counters as soon as it runs. */
    private String scrapeANodeWithEveryFeed() throws IOException {
        int port = Scratch.freePort();
        Path log = folder.resolve("log");
        try (ServerSocket venue = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"))) {
            String address = "://127.0.0.1:" + venue.getLocalPort() + "/";
            List<String> serve = List.of(
                    "serve",
                    "--port=" + port,
                    "--data=" + folder.resolve("data"),
                    "--feed=sim",
                    "--feed=deribit=ws" + address,
                    "--feed=rates=http" + address);
            try (NodeProcess node = NodeProcess.start(NodeProcess.LIGHT_JVM, Map.of(), log, serve)) {
                for (String metric : List.of("index_value", "feed_gaps_total", "feed_rates_failures_total")) {
                    Eventually.until("the node reports " + metric, () -> {
                        assertTrue(node.isAlive(), Files.readString(log));
                        return scrape(port).contains("\nvolgrid_" + metric);
                    });
                }
                return scrape(port);
            }
        }
    }

    private static String scrape(int port) {
        return NodeClient.onPort(port)
                .fetch("/metrics", Duration.ofMinutes(1))
                .orElseThrow()
                .body();
    }

    private String promtool(Object... words) throws IOException {
        Tool.require(Tool.isOnPath("promtool"), "promtool");
        Object[] command =
                Stream.concat(Stream.of("promtool"), Stream.of(words)).toArray();
        return Tool.run(folder, Map.of(), command).done();
    }

    private static List<String> matching(Pattern fault, List<String> queries) {
        return queries.stream().filter(fault.asPredicate()).toList();
    }

    private static JsonNode alerts() throws IOException {
        return Manifests.tree(MONITORING.resolve("alerts.yml"));
    }

    private static JsonNode dashboard() throws IOException {
        return NodeClient.parse(Files.readString(MONITORING.resolve("dashboard.json")));
    }

    private static List<Path> caseFiles() throws IOException {
        try (Stream<Path> files = Files.list(MONITORING.resolve("tests"))) {
            return files.sorted().toList();
        }
    }
}

package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceAccount;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.rbac.Role;
import io.fabric8.kubernetes.api.model.rbac.RoleBinding;
import io.fabric8.openshift.api.model.monitoring.v1.PodMonitor;
import io.fabric8.openshift.api.model.monitoring.v1.PrometheusRule;
import io.fabric8.openshift.api.model.monitoring.v1.PrometheusRuleSpec;
import io.volgrid.ops.serve.ServeSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the built manifests against each other and against a node's settings. */
class ManifestsTest {
    private static final String POD_IP = "127.0.0.2";

    /** The Secrets that docs/kubernetes.md tells the operator to create. */
    private static final Map<String, Map<String, String>> SECRETS = Map.of(
            "volgrid", Map.of("token", "t", "db-password", "p", "db-url", "jdbc:postgresql://outside/volgrid"),
            "volgrid-tls", Map.of("tls.key", "k", "tls.crt", "c", "ca.crt", "a"));

    private static final Map<String, Manifests> BUILT = new HashMap<>();

    @TempDir
    Path folder;

    @Test
    void theParserRefusesAnUnknownFieldAnUnknownKindAndAWrongType() {
        String service = "apiVersion: v1\nkind: Service\nmetadata:\n  name: a\nspec:\n  ports:\n    - port: 80\n";
        assertEquals(1, Manifests.parse(service).all(Service.class).size());

        assertThrows(AssertionError.class, () -> Manifests.parse(service.replace("port: 80", "prot: 80")));
        assertThrows(AssertionError.class, () -> Manifests.parse(service.replace("v1", "v2")));
        assertThrows(Throwable.class, () -> Manifests.parse(service.replace("80", "http")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"demo", "production"})
    void theNodeReadsEveryVariableAndListensOnTheDeclaredPorts(String overlay) throws IOException {
        Manifests built = built(overlay);
        Config node = settings(built);

        assertEquals(built.port("http"), node.getInt("volgrid.port"));
        assertEquals(built.port("cluster"), node.getInt("volgrid.cluster.port"));
        assertEquals(
                built.port(node.getString("akka.management.cluster.bootstrap.contact-point-discovery.port-name")),
                node.getInt("volgrid.cluster.management-port"));
        assertEquals(POD_IP, node.getString("volgrid.host"));
        assertEquals(POD_IP, node.getString("volgrid.cluster.host"));
        assertEquals("kubernetes", node.getString("volgrid.cluster.discovery"));
        assertEquals(List.of(overlay.equals("demo") ? "sim" : "deribit"), node.getStringList("volgrid.feed"));
        assertEquals(overlay.equals("demo"), node.getBoolean("volgrid.cluster.network-is-trusted"));
        assertEquals(
                overlay.equals("demo"),
                node.getString("volgrid.cluster.tls.key").isEmpty());
        assertFalse(
                built.template().getSpec().getEnableServiceLinks(), "a Service's variables would be read as settings");
        assertTrue(built.container().getImage().endsWith("volgrid:" + System.getProperty("volgrid.version")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"demo", "production"})
    void everySelectorMatchesItsIntendedPodsAndEveryPortExists(String overlay) throws IOException {
        Manifests built = built(overlay);
        Config node = settings(built);
        String[] discovered = node.getString("akka.discovery.kubernetes-api.pod-label-selector")
                .formatted(node.getString("akka.management.cluster.bootstrap.contact-point-discovery.service-name"))
                .split("=");

        assertEquals(built.template(), selected(built, Map.of(discovered[0], discovered[1])));
        assertSelectsNodes(built, built.deployment().getSpec().getSelector());
        assertSelectsNodes(
                built,
                built.named(PodDisruptionBudget.class, "volgrid").getSpec().getSelector());
        assertEquals(
                2, built.template().getSpec().getTopologySpreadConstraints().size());
        built.template()
                .getSpec()
                .getTopologySpreadConstraints()
                .forEach(spread -> assertSelectsNodes(built, spread.getLabelSelector()));
        for (Service service : built.all(Service.class)) {
            PodTemplateSpec pod = selected(built, service.getSpec().getSelector());
            assertEquals(
                    service.getMetadata().getName(),
                    pod.getSpec().getContainers().get(0).getName());
            service.getSpec()
                    .getPorts()
                    .forEach(port -> assertEquals(port.getPort(), Manifests.port(pod, port.getTargetPort())));
        }
        assertAllInOneNamespace(built);
    }

    @ParameterizedTest
    @ValueSource(strings = {"demo", "production"})
    void theHttpPortIsOpenToAnyoneAndTheOthersOnlyToNodes(String overlay) throws IOException {
        Manifests built = built(overlay);
        Set<Integer> forAnyone = new TreeSet<>();
        Set<Integer> forNodes = new TreeSet<>();
        for (NetworkPolicy policy : built.all(NetworkPolicy.class)) {
            PodTemplateSpec pod =
                    selected(built, policy.getSpec().getPodSelector().getMatchLabels());
            policy.getSpec().getIngress().forEach(rule -> {
                assertFalse(rule.getPorts().isEmpty(), "a rule without ports opens all");
                rule.getFrom().forEach(peer -> {
                    assertSelectsNodes(built, peer.getPodSelector());
                    assertNull(peer.getNamespaceSelector());
                });
                rule.getPorts()
                        .forEach(port -> (rule.getFrom().isEmpty() ? forAnyone : forNodes)
                                .add(Manifests.port(pod, port.getPort())));
            });
        }

        assertEquals(Set.of(built.port("http")), forAnyone);
        assertTrue(forNodes.containsAll(Set.of(built.port("cluster"), built.port("management"))));
        assertEquals(pods(built).size(), built.all(NetworkPolicy.class).size());
    }

    @ParameterizedTest
    @ValueSource(strings = {"demo", "production"})
    void podsHaveTheLeastPrivilegeAndNoSecretHasADefault(String overlay) throws IOException {
        Manifests built = built(overlay);
        for (PodTemplateSpec template : pods(built)) {
            PodSpec pod = template.getSpec();
            Container container = pod.getContainers().get(0);
            assertTrue(pod.getSecurityContext().getRunAsNonRoot()
                    && pod.getSecurityContext().getRunAsUser() > 0);
            assertEquals(
                    "RuntimeDefault",
                    pod.getSecurityContext().getSeccompProfile().getType());
            assertTrue(container.getSecurityContext().getReadOnlyRootFilesystem());
            assertFalse(container.getSecurityContext().getAllowPrivilegeEscalation());
            assertEquals(
                    List.of("ALL"),
                    container.getSecurityContext().getCapabilities().getDrop());
            assertTrue(container.getVolumeMounts().stream()
                    .anyMatch(mount -> mount.getMountPath().equals("/tmp") && mount.getReadOnly() == null));
            container.getEnv().forEach(variable -> assertHoldsNoSecret(variable.getName(), variable.getValue()));
        }
        built.all(ConfigMap.class).forEach(map -> map.getData().forEach(ManifestsTest::assertHoldsNoSecret));
        assertEquals(List.of(), built.all(Secret.class));

        ServiceAccount account =
                built.named(ServiceAccount.class, built.template().getSpec().getServiceAccountName());
        RoleBinding binding = built.named(RoleBinding.class, "volgrid");
        assertEquals(
                List.of(account.getMetadata().getNamespace() + "/"
                        + account.getMetadata().getName()),
                binding.getSubjects().stream()
                        .map(subject -> subject.getNamespace() + "/" + subject.getName())
                        .toList());
        assertEquals(
                List.of("[list] [pods]"),
                built.named(Role.class, binding.getRoleRef().getName()).getRules().stream()
                        .map(rule -> rule.getVerbs() + " " + rule.getResources())
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"demo", "production"})
    void probesAndUpdatesKeepAMajorityAndLeaveTimeToHandOver(String overlay) throws IOException {
        Manifests built = built(overlay);
        Config node = settings(built);
        Container container = built.container();
        Probe startup = container.getStartupProbe();
        Integer replicas = built.deployment().getSpec().getReplicas();
        List<HorizontalPodAutoscaler> scalers = built.all(HorizontalPodAutoscaler.class);

        assertEquals(replicas == null ? 1 : 0, scalers.size(), "exactly one of the two must set the replicas");
        scalers.forEach(scaler -> assertEquals(
                built.deployment().getMetadata().getName(),
                scaler.getSpec().getScaleTargetRef().getName()));
        int minReplicas = replicas == null ? scalers.get(0).getSpec().getMinReplicas() : replicas;
        assertEquals(3, minReplicas);
        assertEquals(minReplicas / 2 + 1, node.getInt("volgrid.cluster.contact-points"));
        assertEquals(
                1,
                built.named(PodDisruptionBudget.class, "volgrid")
                        .getSpec()
                        .getMaxUnavailable()
                        .getIntVal());
        assertEquals(
                0,
                built.deployment()
                        .getSpec()
                        .getStrategy()
                        .getRollingUpdate()
                        .getMaxUnavailable()
                        .getIntVal());

        assertEquals(
                List.of("/alive", "/ready", "/alive"),
                Stream.of(startup, container.getReadinessProbe(), container.getLivenessProbe())
                        .peek(probe -> assertEquals(
                                built.port("management"),
                                Manifests.port(
                                        built.template(), probe.getHttpGet().getPort())))
                        .map(probe -> probe.getHttpGet().getPath())
                        .toList());
        assertTrue(startup.getFailureThreshold() * startup.getPeriodSeconds()
                > node.getDuration("volgrid.store.wait-at-start").toSeconds());
        Config phases = ConfigFactory.load(node).getConfig("akka.coordinated-shutdown.phases");
        long shutdownSeconds = Stream.of(
                        "cluster-sharding-shutdown-region", "cluster-exiting", "actor-system-terminate")
                .mapToLong(phase -> phases.getDuration(phase + ".timeout").toSeconds())
                .sum();
        long preStopSeconds = Long.parseLong(
                container.getLifecycle().getPreStop().getExec().getCommand().get(1));
        assertTrue(built.template().getSpec().getTerminationGracePeriodSeconds() > preStopSeconds + shutdownSeconds);
    }

    @Test
    void theDemoNodesUseTheDemoDatabase() throws IOException {
        Manifests built = built("demo");
        StatefulSet postgres = built.named(StatefulSet.class, "postgres");
        Map<String, String> server = new HashMap<>();
        postgres.getSpec()
                .getTemplate()
                .getSpec()
                .getContainers()
                .get(0)
                .getEnv()
                .forEach(variable -> server.put(variable.getName(), variable.getValue()));
        Service service = built.named(Service.class, postgres.getSpec().getServiceName());

        assertEquals(
                "jdbc:postgresql://%s:%s/%s?user=%s"
                        .formatted(
                                service.getMetadata().getName(),
                                service.getSpec().getPorts().get(0).getPort(),
                                server.get("POSTGRES_DB"),
                                server.get("POSTGRES_USER")),
                settings(built).getString("volgrid.db"));
    }

    @Test
    void thePrometheusComponentPointsAtTheNodesAndCarriesTheAlertRules() throws IOException {
        Manifests built = Manifests.build(folder, "production", "ingress", "gateway", "prometheus");
        var monitor = built.named(PodMonitor.class, "volgrid").getSpec();

        assertSelectsNodes(built, monitor.getSelector());
        assertEquals(
                built.port("http"),
                built.port(monitor.getPodMetricsEndpoints().get(0).getPort()));
        assertEquals("volgrid", built.template().getMetadata().getLabels().get(monitor.getJobLabel()));
        assertEquals(
                Manifests.YAML.unmarshal(
                        Files.readString(Tool.PROJECT.resolve("ops/monitoring/alerts.yml")), PrometheusRuleSpec.class),
                built.named(PrometheusRule.class, "volgrid").getSpec(),
                "run k8s/components/prometheus/update-rules.sh");
        assertAllInOneNamespace(built);
    }

    @Test
    void theComposeFilesNodesAreEachOthersSeedsAndHaveNoDefaultSecret() throws IOException {
        JsonNode services = Manifests.tree(Tool.PROJECT.resolve("compose.yaml")).path("services");
        for (String name : List.of("node1", "node2", "node3")) {
            Map<String, String> environment = new TreeMap<>();
            JsonNode given = services.path(name).path("environment");
            // The parser follows YAML 1.2, which does not expand merge keys.
            Stream.of(given.path("<<"), given)
                    .forEach(part -> part.properties()
                            .forEach(entry -> environment.put(
                                    entry.getKey(), entry.getValue().asText())));
            ServeSettings serve = ServeSettings.of(List.of("serve"), environment);
            int port = serve.root().getInt("volgrid.cluster.port");

            assertEquals(Set.of(), serve.unread());
            assertEquals(name, serve.root().getString("volgrid.cluster.host"));
            assertEquals(
                    List.of("node1:" + port, "node2:" + port, "node3:" + port),
                    serve.root().getStringList("volgrid.cluster.join"));
            assertTrue(services.path(name)
                    .path("ports")
                    .path(0)
                    .asText()
                    .matches("127\\.0\\.0\\.1:\\d+:" + serve.root().getInt("volgrid.port")));
            Stream.of("VOLGRID_TOKEN", "VOLGRID_DB_PASSWORD")
                    .forEach(secret -> assertTrue(environment.get(secret).startsWith("${" + secret + ":?")));
        }
    }

    @Test
    void noContainerGetsAVariableThatJavaAnnouncesInTheLog() throws IOException {
        String image = Files.readString(Tool.PROJECT.resolve("Dockerfile"));
        String compose = Files.readString(Tool.PROJECT.resolve("compose.yaml"));
        for (String text : List.of(
                image, compose, built("demo").yaml(), built("production").yaml())) {
            Stream.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS").forEach(name -> assertFalse(text.contains(name), name));
        }
        assertTrue(image.contains(PodSetup.JAVA_OPTIONS + "=-XX:MaxRAMPercentage="));
    }

    private Manifests built(String overlay) throws IOException {
        if (!BUILT.containsKey(overlay)) {
            BUILT.put(overlay, Manifests.build(folder, overlay));
        }
        return BUILT.get(overlay);
    }

    private Config settings(Manifests built) throws IOException {
        ServeSettings serve =
                ServeSettings.of(built.container().getArgs(), new PodSetup(built, SECRETS).prepare(folder, POD_IP));
        assertEquals(Set.of(PodSetup.JAVA_OPTIONS), serve.unread(), "only the launcher's variable is not a setting");
        return serve.root();
    }

    private static List<PodTemplateSpec> pods(Manifests built) {
        return Stream.concat(
                        Stream.of(built.template()),
                        built.all(StatefulSet.class).stream()
                                .map(set -> set.getSpec().getTemplate()))
                .toList();
    }

    private static PodTemplateSpec selected(Manifests built, Map<String, String> labels) {
        List<PodTemplateSpec> found = pods(built).stream()
                .filter(pod -> pod.getMetadata().getLabels().entrySet().containsAll(labels.entrySet()))
                .toList();
        assertEquals(1, found.size(), "workloads with " + labels);
        return found.get(0);
    }

    private static void assertSelectsNodes(Manifests built, LabelSelector selector) {
        assertFalse(selector.getMatchLabels().isEmpty());
        assertEquals(built.template(), selected(built, selector.getMatchLabels()));
    }

    private static void assertAllInOneNamespace(Manifests built) {
        String namespace = built.all(Namespace.class).get(0).getMetadata().getName();
        for (HasMetadata resource : built.resources()) {
            assertEquals(
                    resource instanceof Namespace ? null : namespace,
                    resource.getMetadata().getNamespace(),
                    resource.getKind());
        }
    }

    private static void assertHoldsNoSecret(String name, String value) {
        assertFalse(value != null && (name + "=" + value).matches("(?is).*(token|password)\\s*[=:].*"), name);
    }
}

package io.volgrid.ops.deploy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodListBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.rbac.Role;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the one Kubernetes API route that a node uses, over TLS on loopback. Enforces the manifests' Role. */
final class MockApiServer implements AutoCloseable {
    private static final String HOST = "127.0.0.1";

    private final Manifests manifests;
    private final String namespace;
    private final String token = UUID.randomUUID().toString();
    private final Certificates certificates;
    private final HttpsServer server;
    private final Map<String, Pod> pods = new ConcurrentHashMap<>();
    private final List<String> refused = new CopyOnWriteArrayList<>();

    MockApiServer(Manifests manifests, Path folder) throws IOException, GeneralSecurityException {
        this.manifests = manifests;
        namespace = manifests.deployment().getMetadata().getNamespace();
        certificates = Certificates.make(folder).reissue(1, "IP:" + HOST);
        Files.writeString(certificates.file("token"), token);
        Files.writeString(certificates.file("namespace"), namespace);
        server = HttpsServer.create(new InetSocketAddress(HOST, 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(certificates.trusting(certificates)));
        server.createContext("/", this::answer);
        server.start();
    }

    /** These override any inherited variables, so that a node cannot find a real API server. */
    Map<String, String> variables() {
        return Map.of(
                "KUBERNETES_SERVICE_HOST",
                HOST,
                "KUBERNETES_SERVICE_PORT",
                String.valueOf(server.getAddress().getPort()));
    }

    /** These stop a node from reading a real service account's files. */
    List<String> serviceAccountFlags() {
        String prefix = "-Dakka.discovery.kubernetes-api.";
        return List.of(
                prefix + "api-ca-path=" + certificates.file("ca.crt"),
                prefix + "api-token-path=" + certificates.file("token"),
                prefix + "pod-namespace-path=" + certificates.file("namespace"));
    }

    void add(String ip, PodTemplateSpec template) {
        pods.put(
                ip,
                new PodBuilder()
                        .withNewMetadataLike(template.getMetadata())
                        .withName("volgrid-" + ip)
                        .withNamespace(namespace)
                        .endMetadata()
                        .withSpec(template.getSpec())
                        .withNewStatus()
                        .withPhase("Running")
                        .withPodIP(ip)
                        .endStatus()
                        .build());
    }

    void markDeleted(String ip) {
        pods.compute(
                ip,
                (unused, pod) -> pod.edit()
                        .editMetadata()
                        .withDeletionTimestamp(Instant.now().toString())
                        .endMetadata()
                        .build());
    }

    List<String> refused() {
        return refused;
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String request =
                    exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath() + "?"
                            + exchange.getRequestURI().getQuery();
            Matcher list = Pattern.compile(
                            "GET /api/v1/namespaces/" + namespace + "/pods\\?labelSelector=([^=,]+)=([^=,&]+)")
                    .matcher(request);
            if (!list.matches()
                    || !mayListPods()
                    || !("Bearer " + token).equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
                refused.add(request);
                exchange.sendResponseHeaders(403, -1);
                return;
            }
            List<Pod> matching = pods.values().stream()
                    .filter(pod ->
                            list.group(2).equals(pod.getMetadata().getLabels().get(list.group(1))))
                    .toList();
            // A real server writes an empty list of items, which the model would leave out.
            String json = matching.isEmpty()
                    ? "{\"items\":[]}"
                    : Manifests.YAML.asJson(
                            new PodListBuilder().withItems(matching).build());
            byte[] body = json.getBytes(StandardCharsets.UTF_8);
            exchange.getResponseHeaders().set("Content-Type", "application/json");
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private boolean mayListPods() {
        return manifests.named(Role.class, "volgrid").getRules().stream()
                .anyMatch(rule -> rule.getApiGroups().contains("")
                        && rule.getResources().contains("pods")
                        && rule.getVerbs().contains("list"));
    }
}

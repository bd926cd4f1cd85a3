package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.Probe;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.serve.ServeSettings;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;

/** Runs the manifests' container as a real process, on its own loopback address and the manifests' ports. */
final class RunningPod implements AutoCloseable {
    final String name;
    final String ip;
    final NodeClient http;
    final NodeClient management;

    private final Manifests manifests;
    private final Path log;
    private final NodeProcess process;

    RunningPod(PodSetup setup, Pods pods, String name, Path root, String ip) throws IOException {
        this.name = name;
        this.ip = ip;
        manifests = setup.manifests();
        Container container = manifests.container();
        container
                .getPorts()
                .forEach(port -> Tool.require(
                        isFree(port.getContainerPort()),
                        "the loopback address " + ip + " with port " + port.getContainerPort() + " free"));
        http = clientOn(manifests.port("http"));
        management = clientOn(manifests.port("management"));
        Map<String, String> environment = setup.prepare(root, ip);
        environment.putAll(pods.plane().variables());
        assertEquals(
                List.of("sim"),
                ServeSettings.of(container.getArgs(), environment).root().getStringList("volgrid.feed"),
                "no test may connect to a real venue");
        List<String> flags = new ArrayList<>(mountServiceAccount(pods, root));
        flags.addAll(List.of(environment.get(PodSetup.JAVA_OPTIONS).split(" ")));
        // MaxRAM and tmpdir imitate the container's memory limit and /tmp. Tier 1 lets JVMs start on few cores.
        flags.add("-XX:MaxRAM="
                + container
                        .getResources()
                        .getLimits()
                        .get("memory")
                        .getNumericalAmount()
                        .longValueExact());
        flags.add("-Djava.io.tmpdir=" + root.resolve("tmp"));
        flags.add("-XX:TieredStopAtLevel=1");
        log = root.resolve("log");
        process = NodeProcess.start(flags, environment, log, container.getArgs());
    }

    boolean passes(Probe probe) {
        return clientOn(Manifests.port(manifests.template(), probe.getHttpGet().getPort()))
                .fetch(probe.getHttpGet().getPath(), Duration.ofSeconds(probe.getTimeoutSeconds()))
                .filter(reply -> reply.statusCode() == 200)
                .isPresent();
    }

    boolean isReady() {
        return passes(manifests.container().getReadinessProbe());
    }

    /** The addresses of the members that this node sees as up. */
    Set<String> members() {
        Set<String> up = new TreeSet<>();
        for (JsonNode member : http.get("/v1/cluster").orElseThrow().path("members")) {
            if (member.path("status").asText().equals("up")) {
                up.add(member.path("address").asText().replace(":" + manifests.port("cluster"), ""));
            }
        }
        return up;
    }

    /** Waits for the condition, and fails at once if the process has ended. */
    void await(String what, Callable<Boolean> condition) {
        Eventually.until(ip + " " + what, () -> {
            assertTrue(process.isAlive(), ip + " has ended");
            return condition.call();
        });
    }

    String log() {
        try {
            return Files.readString(log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void terminate() {
        process.stop();
    }

    @Override
    public void close() {
        process.close();
    }

    /** Returns the flags that lead the node to these files, and away from a real service account's. */
    private List<String> mountServiceAccount(Pods pods, Path root) throws IOException {
        String token = pods.token(manifests.template().getSpec().getServiceAccountName(), name);
        String prefix = "-Dakka.discovery.kubernetes-api.";
        return List.of(
                prefix + "api-ca-path=" + pods.plane().authority(),
                prefix + "api-token-path=" + Files.writeString(root.resolve("token"), token),
                prefix + "pod-namespace-path=" + Files.writeString(root.resolve("namespace"), pods.namespace()));
    }

    private NodeClient clientOn(int port) {
        return new NodeClient("http://" + ip + ":" + port);
    }

    private boolean isFree(int port) {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(new InetSocketAddress(ip, port));
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}

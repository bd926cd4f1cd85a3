package io.volgrid.ops.roll;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Scratch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Node processes on one database. They start as the release, and each can be replaced by this build. */
final class RollCluster implements AutoCloseable {
    /** Akka balances shards only between nodes of one version, and each build should work for the other's markets. */
    private static final Map<String, String> ENVIRONMENT = Map.of("VOLGRID_CLUSTER_APP_VERSION", "1");

    private final int size;
    private final Path folder;
    private final List<String> options;
    private final List<Integer> httpPorts;
    private final List<Integer> clusterPorts;
    private final List<NodeProcess> processes = new ArrayList<>();

    /** Each node logs to the folder, and gets these {@code serve} options. */
    RollCluster(int size, Path folder, List<String> options) {
        this.size = size;
        httpPorts = freePorts(size);
        clusterPorts = freePorts(size);
        this.folder = folder;
        this.options = options;
    }

    void start(Release release) {
        for (int node = 0; node < size; node++) {
            processes.add(release.start(ENVIRONMENT, log(node, "release"), serve(node)));
        }
    }

    /** Sends SIGTERM, and waits for the node to hand its shards over and exit. */
    void stop(int node) {
        processes.get(node).stop();
    }

    void startThisBuild(int node) {
        processes.set(node, NodeProcess.start(NodeProcess.LIGHT_JVM, ENVIRONMENT, log(node, "build"), serve(node)));
    }

    List<NodeClient> clients() {
        return httpPorts.stream().map(NodeClient::onPort).toList();
    }

    void requireAllAlive() {
        for (int node = 0; node < size; node++) {
            LabFailure.unless(processes.get(node).isAlive(), "node " + (node + 1) + " has exited");
        }
    }

    /** Whether every node is ready, and sees all the others as up. */
    boolean isFormed() {
        return clients().stream().allMatch(client -> client.seesAllUp(size));
    }

    /** Whether the node runs a share of the calculation. There may be too few markets or expiries to share. */
    boolean hasShards(int node) {
        JsonNode shards = clients().get(node).ownShards();
        return shards.path("instrument").asInt() > 0 && shards.path("index").asInt() > 0;
    }

    @Override
    public void close() {
        processes.forEach(NodeProcess::kill);
    }

    private List<String> serve(int node) {
        String seeds = clusterPorts.stream().map(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
        List<String> arguments = new ArrayList<>(List.of(
                "serve",
                "--port=" + httpPorts.get(node),
                "--cluster-port=" + clusterPorts.get(node),
                "--join=" + seeds));
        arguments.addAll(options);
        return arguments;
    }

    private Path log(int node, String build) {
        return folder.resolve("node" + (node + 1) + "-" + build + ".log");
    }

    private static List<Integer> freePorts(int size) {
        return Stream.generate(Scratch::freePort).limit(size).toList();
    }
}

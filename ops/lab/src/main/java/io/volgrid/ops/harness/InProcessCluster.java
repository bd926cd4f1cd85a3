package io.volgrid.ops.harness;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.api.Grid;
import io.volgrid.node.logging.Logging;
import java.util.ArrayList;
import java.util.List;

/** A cluster in this process. Its nodes talk over loopback TCP, as separate processes would. */
public final class InProcessCluster implements AutoCloseable {
    private static final Config COMMON = ConfigFactory.parseString("""
            volgrid.port = 0
            volgrid.log.level = warn
            akka.loglevel = ERROR
            akka.coordinated-shutdown.run-by-jvm-shutdown-hook = off
            """);

    private final List<Node> nodes = new ArrayList<>();

    private InProcessCluster() {}

    /** Starts one node. The settings are HOCON, and override the defaults. */
    public static Node startNode(Config database, String settings) {
        Config config =
                ConfigFactory.parseString(settings).withFallback(database).withFallback(COMMON);
        Logging.configure(new NodeSettings(config).root());
        return Node.start(NodeSetup.of(config, List.of()));
    }

    /** Starts a cluster, and waits until every node sees all the others as up. */
    public static InProcessCluster start(int count, Config database, String settings) {
        InProcessCluster cluster = new InProcessCluster();
        try {
            int seedPort = Scratch.freePort();
            for (int i = 0; i < count; i++) {
                String join = "volgrid.cluster { port = %s, join = [\"127.0.0.1:%s\"] }"
                        .formatted(i == 0 ? seedPort : 0, seedPort);
                cluster.nodes.add(startNode(database, settings + "\n" + join));
            }
            Timing.await(
                    "the cluster has formed", () -> cluster.nodes.stream().allMatch(node -> seesAllUp(node, count)));
            return cluster;
        } catch (RuntimeException e) {
            cluster.close();
            throw e;
        }
    }

    public List<Node> all() {
        return nodes;
    }

    public Node first() {
        return nodes.get(0);
    }

    public List<Grid> grids() {
        return nodes.stream().map(Node::grid).toList();
    }

    @Override
    public void close() {
        // Stop the oldest node last: it allocates the shards that the others hand over.
        for (int i = nodes.size() - 1; i >= 0; i--) {
            nodes.get(i).close();
        }
    }

    private static boolean seesAllUp(Node node, int count) {
        // A node gets shards only once its regions have registered. It then lists all four entity types.
        return node.grid().notReadyBecause().isEmpty()
                && node.grid().members().toCompletableFuture().join().stream()
                                .filter(member -> member.status().equals("up")
                                        && member.shards().size() == 4)
                                .count()
                        == count;
    }
}

package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.ops.harness.Timing;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** Node processes on one database that can be killed, frozen or partitioned. Three run; a fourth can join. */
final class ChaosCluster implements AutoCloseable {
    static final int SIZE = 3;

    /** Nearly a fourth node's share of the 48 instrument shards. */
    private static final int MIN_SHARDS = 11;

    private final Path folder;
    private final String feed;
    private final List<Slot> slots = new ArrayList<>();
    private volatile @Nullable Slot isolated;

    /** A node's name and ports, which stay the same when its process restarts. */
    final class Slot {
        final String name;
        final NodeClient client;
        private final int httpPort = Scratch.freePort();
        private final int bindPort = Scratch.freePort();
        private final String outboundAddress;
        private final String database;
        private final PartitionProxy proxy;
        private volatile @Nullable NodeProcess process;
        private volatile boolean frozen;

        private Slot(int number, UnaryOperator<String> databaseFor) {
            name = "node" + number;
            database = databaseFor.apply(name);
            outboundAddress = "127.0.0." + (10 + number);
            client = NodeClient.onPort(httpPort);
            proxy = new PartitionProxy(bindPort, this::isPartitionedFrom);
        }

        String address() {
            return "127.0.0.1:" + proxy.port();
        }

        boolean isRunning() {
            NodeProcess current = process;
            return current != null && current.isAlive();
        }

        NodeProcess process() {
            return Objects.requireNonNull(process);
        }

        void start() {
            start(ChaosMarkets.SETTINGS, List.of("--feed", feed));
        }

        void start(String moreSettings, List<String> moreOptions) {
            Path settings = folder.resolve(name + ".conf");
            List<String> lines = List.of(
                    moreSettings,
                    "volgrid.store.checkpoint-cuts = 50",
                    "volgrid.cluster.bind-port = " + bindPort,
                    "akka.remote.artery.advanced.tcp.outbound-client-hostname = \"" + outboundAddress + "\"");
            Uncheck.run(() -> Files.write(settings, lines));
            String seeds = slots.stream().limit(SIZE).map(Slot::address).collect(Collectors.joining(","));
            List<String> arguments = new ArrayList<>(List.of(
                    "serve",
                    "--port=" + httpPort,
                    "--cluster-port=" + proxy.port(),
                    "--config=" + settings,
                    "--join=" + seeds,
                    "--db=" + database,
                    "--every=" + Durations.format(ChaosRun.INTERVAL_MILLIS)));
            arguments.addAll(moreOptions);
            process = NodeProcess.start(jvmFlags(), Map.of(), log(), arguments);
        }

        Path log() {
            return folder.resolve(name + ".log");
        }

        boolean hasShards() {
            return client.ownShards().path("instrument").asInt() >= MIN_SHARDS;
        }

        void setFrozen(boolean on) {
            frozen = on;
            process().setFrozen(on);
        }

        private boolean isPartitionedFrom(String peerAddress) {
            Slot target = isolated;
            return target != null && (target.name.equals(name) || target.outboundAddress.equals(peerAddress));
        }
    }

    /** Each node logs to the folder. {@code databaseFor} gives the URL for a node's name. */
    ChaosCluster(Path folder, UnaryOperator<String> databaseFor, String feed) {
        this.folder = folder;
        this.feed = feed;
        for (int number = 1; number <= SIZE + 1; number++) {
            slots.add(new Slot(number, databaseFor));
        }
    }

    List<Slot> regularSlots() {
        return slots.subList(0, SIZE);
    }

    Slot spareSlot() {
        return slots.get(SIZE);
    }

    /** The nodes that are running and not frozen. */
    List<NodeClient> responsiveNodes() {
        return slots.stream()
                .filter(slot -> slot.isRunning() && !slot.frozen)
                .map(slot -> slot.client)
                .toList();
    }

    /** Partitions one node from the others, but not from the database or clients. Null ends the partition. */
    void isolate(@Nullable Slot slot) {
        isolated = slot;
    }

    /** Restarts exited nodes, as a supervisor would, until the three form a cluster. Returns the restart count. */
    int restartUntilFormed() {
        AtomicInteger restarts = new AtomicInteger();
        Timing.awaitSlowly("three nodes form one cluster", () -> {
            regularSlots().stream().filter(slot -> !slot.isRunning()).forEach(slot -> {
                restarts.incrementAndGet();
                slot.start();
            });
            return regularSlots().stream().allMatch(slot -> slot.client.seesAllUp(SIZE));
        });
        return restarts.get();
    }

    Slot oldest() {
        return find("/v1/cluster", "members", row -> row.path("oldest").asBoolean(), "address");
    }

    Slot ownerOf(MarketId market) {
        return find("/v1/markets", "markets", row -> row.path("market").asText().equals(market.toString()), "node");
    }

    @Override
    public void close() {
        for (Slot slot : slots) {
            if (slot.isRunning()) {
                slot.process().kill();
            }
            slot.proxy.close();
        }
    }

    /** The first node saves its loaded classes as it stops. Later ones then take less of the shared cores to start. */
    private List<String> jvmFlags() {
        List<String> flags = new ArrayList<>(NodeProcess.LIGHT_JVM);
        Path classes = folder.resolve("classes.jsa");
        if (Files.exists(classes)) {
            flags.add("-XX:SharedArchiveFile=" + classes);
        } else if (slots.stream().allMatch(slot -> slot.process == null)
                && Stream.of(NodeProcess.CLASS_PATH.split(File.pathSeparator))
                        .allMatch(entry -> entry.endsWith(".jar"))) {
            flags.addAll(List.of("-XX:ArchiveClassesAtExit=" + classes, "-Xlog:cds*=off"));
        }
        return flags;
    }

    private Slot find(String path, String field, Predicate<JsonNode> wanted, String addressField) {
        List<Slot> found = new ArrayList<>();
        Timing.awaitSlowly(path + " names a node", () -> {
            for (JsonNode row : slots.get(0).client.list(path, field)) {
                slots.stream()
                        .filter(slot -> wanted.test(row)
                                && slot.address().equals(row.path(addressField).asText()))
                        .forEach(found::add);
            }
            return !found.isEmpty();
        });
        return found.get(0);
    }
}

package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Node processes on one database, with the means to harm them. Three run; a fourth place is kept for a join. */
final class ChaosCluster implements AutoCloseable {
    static final int SIZE = 3;

    private final Path folder;
    private final List<String> options;
    private final List<Seat> seats = new ArrayList<>();
    private volatile @Nullable Seat cutOff;

    /** A node's ports, which outlast its processes. */
    final class Seat {
        final String name;
        final NodeClient client;
        private final int httpPort = Scratch.freePort();
        private final int bindPort = Scratch.freePort();
        private final String source;
        private final PartitionProxy relay;
        private volatile @Nullable NodeProcess process;
        private volatile boolean frozen;

        private Seat(int number) {
            name = "node" + number;
            source = "127.0.0." + (10 + number);
            client = NodeClient.onPort(httpPort);
            relay = new PartitionProxy(bindPort, this::isCutFrom);
        }

        String address() {
            return "127.0.0.1:" + relay.port();
        }

        boolean isRunning() {
            NodeProcess current = process;
            return current != null && current.isAlive();
        }

        NodeProcess process() {
            return Objects.requireNonNull(process);
        }

        void start(String... more) {
            Path settings = folder.resolve(name + ".conf");
            try {
                Files.write(
                        settings,
                        List.of(
                                "volgrid.store.checkpoint-cuts = 100",
                                "volgrid.cluster.bind-port = " + bindPort,
                                "akka.remote.artery.advanced.tcp.outbound-client-hostname = \"" + source + "\""));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            List<String> arguments = new ArrayList<>(List.of(
                    "serve",
                    "--port",
                    String.valueOf(httpPort),
                    "--cluster-port",
                    String.valueOf(relay.port()),
                    "--config",
                    settings.toString(),
                    "--join",
                    seats.stream().limit(SIZE).map(Seat::address).collect(Collectors.joining(","))));
            arguments.addAll(options);
            arguments.addAll(List.of(more));
            process = NodeProcess.start(NodeProcess.LIGHT_JVM, Map.of(), folder.resolve(name + ".log"), arguments);
        }

        boolean hasShards() {
            return list(client, "/v1/cluster", "members").stream()
                    .anyMatch(member -> member.path("self").asBoolean()
                            && member.path("shards").path("instrument").asInt() > 0);
        }

        void freeze(boolean on) {
            frozen = on;
            if (on) {
                process().freeze();
            } else {
                process().thaw();
            }
        }

        private boolean isCutFrom(String caller) {
            Seat alone = cutOff;
            return alone != null && (alone.name.equals(name) || alone.source.equals(caller));
        }
    }

    /** Logs go to the folder. The options are every node's. */
    ChaosCluster(Path folder, List<String> options) {
        this.folder = folder;
        this.options = options;
        for (int number = 1; number <= SIZE + 1; number++) {
            seats.add(new Seat(number));
        }
    }

    List<Seat> regulars() {
        return seats.subList(0, SIZE);
    }

    Seat spare() {
        return seats.get(SIZE);
    }

    /** The nodes that a client could get an answer from. */
    List<NodeClient> answering() {
        return seats.stream()
                .filter(seat -> seat.isRunning() && !seat.frozen)
                .map(seat -> seat.client)
                .toList();
    }

    /** Cuts one node off from the others, though not from the database or its clients. Null heals the cut. */
    void cutOff(@Nullable Seat seat) {
        cutOff = seat;
    }

    /** Restarts nodes that have ended, as a supervisor would, until the three form one cluster. Returns the restarts. */
    int heal() {
        AtomicInteger restarts = new AtomicInteger();
        Scratch.await("three nodes form one cluster", () -> {
            regulars().stream().filter(seat -> !seat.isRunning()).forEach(seat -> {
                restarts.incrementAndGet();
                seat.start();
            });
            return regulars().stream().allMatch(seat -> sees(seat, SIZE));
        });
        return restarts.get();
    }

    boolean sees(Seat seat, int members) {
        if (!seat.client.isReady()) {
            return false;
        }
        List<JsonNode> listed = list(seat.client, "/v1/cluster", "members");
        return listed.size() == members
                && listed.stream()
                        .allMatch(member -> member.path("status").asText().equals("up")
                                && member.path("reachable").asBoolean());
    }

    Seat oldest() {
        return find("/v1/cluster", "members", row -> row.path("oldest").asBoolean(), "address");
    }

    Seat ownerOf(MarketId market) {
        return find("/v1/markets", "markets", row -> row.path("market").asText().equals(market.toString()), "node");
    }

    @Override
    public void close() {
        for (Seat seat : seats) {
            if (seat.isRunning()) {
                seat.process().kill();
            }
            seat.relay.close();
        }
    }

    private Seat find(String path, String field, Predicate<JsonNode> wanted, String addressField) {
        List<Seat> found = new ArrayList<>();
        Scratch.await(path + " names a node", () -> {
            for (JsonNode row : list(seats.get(0).client, path, field)) {
                seats.stream()
                        .filter(seat -> wanted.test(row)
                                && seat.address().equals(row.path(addressField).asText()))
                        .forEach(found::add);
            }
            return !found.isEmpty();
        });
        return found.get(0);
    }

    private static List<JsonNode> list(NodeClient client, String path, String field) {
        List<JsonNode> rows = new ArrayList<>();
        client.get(path).ifPresent(reply -> reply.path(field).forEach(rows::add));
        return rows;
    }
}

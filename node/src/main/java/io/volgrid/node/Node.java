package io.volgrid.node;

import akka.Done;
import akka.actor.BootstrapSetup;
import akka.actor.CoordinatedShutdown;
import akka.actor.setup.ActorSystemSetup;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.Cluster;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.cluster.LeaseKeeper;
import io.volgrid.node.cluster.Liveness;
import io.volgrid.node.cluster.Seeds;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.entity.ValueWriter;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.node.grid.ClusterGrid;
import io.volgrid.node.grid.GridParts;
import io.volgrid.node.grid.LatestValues;
import io.volgrid.node.http.HttpApi;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.limits.ReadQueue;
import io.volgrid.node.market.MarketServices;
import io.volgrid.node.sharding.CoordinatorHandover;
import io.volgrid.node.sharding.Regions;
import io.volgrid.node.sharding.Waker;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.FolderLock;
import io.volgrid.node.store.JournalConnections;
import io.volgrid.node.store.Leases;
import io.volgrid.node.store.Location;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.StoreException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running node. A single node runs the same code, as a cluster of one. */
public final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);
    private static final long REFRESH_INTERVAL_MILLIS = 1_000;
    private static final long FOUNDING_TIMEOUT_MILLIS = 15_000;
    private static final int MAX_QUEUED_QUERIES = 4_096;
    private static final int MAX_QUEUED_REPLAYS = 64;

    // The table of limits in docs/operations.md repeats these.
    private static final int LOOKUP_THREADS = 2;
    private static final int LOOKUP_CONNECTIONS = 2;
    private static final int HISTORY_THREADS = 4;
    private static final int REPLAY_THREADS = 2;
    private static final int HISTORY_AND_REPLAY_CONNECTIONS = 3;
    private static final int REBUILD_THREADS = 4;
    private static final int HOUSEKEEPING_THREADS = 2;

    private final ActorSystem<Void> system;
    private final Resources resources;
    private final Grid grid;
    private final Store store;
    private final int httpPort;

    private Node(ActorSystem<Void> system, Resources resources, Grid grid, Store store, int httpPort) {
        this.system = system;
        this.resources = resources;
        this.grid = grid;
        this.store = store;
        this.httpPort = httpPort;
    }

    /** Starts a node and returns once it serves HTTP. A single node is also ready by then. */
    public static Node start(NodeSetup setup) {
        return start(setup, () -> {}, sender -> sender);
    }

    /** Like {@link #start(NodeSetup)}, but runs {@code warmUp} first if the node is to join a running cluster. */
    public static Node startWarm(NodeSetup setup, Runnable warmUp) {
        return start(setup, warmUp, sender -> sender);
    }

    /** For tests: {@code channel} wraps each sender of entity messages, so that it can drop or delay them. */
    static Node start(NodeSetup setup, Runnable warmUp, UnaryOperator<EntitySender> channel) {
        NodeSettings settings = new NodeSettings(setup.config());
        MarketPolicy policy = settings.policy(setup);
        Config http = settings.forHttp();
        Joining joining = new Joining(settings);
        Config akka = ConfigFactory.load(
                Node.class.getClassLoader(), joining.akkaConfig().withFallback(settings.root()));
        String host = http.getString("volgrid.host");
        int port = http.getInt("volgrid.port");
        checkPortIsFree(host, port, "--port");
        joining.checkPortIsFree();
        Resources resources = new Resources();
        ActorSystem<Void> system = null;
        try {
            Store store = openStore(settings, resources);
            long leaseMillis = settings.millis("cluster.lease", Millis.SECOND);
            Leases leases = store.database().isEmbedded() ? null : new Leases(store.database(), leaseMillis);
            if (leases != null && !joining.isAlone() && settings.root().getBoolean("volgrid.cluster.warm-up")) {
                warmUpIfOthersServe(leases, warmUp);
            }
            system = ActorSystem.create(
                    Behaviors.empty(),
                    Seeds.SYSTEM_NAME,
                    joining.addTo(ActorSystemSetup.create(
                            BootstrapSetup.create(akka), new JournalConnections.Handover(store.database()))));
            CoordinatedShutdown.get(system)
                    .addTask(
                            CoordinatedShutdown.PhaseBeforeActorSystemTerminate(),
                            "close-store",
                            () -> CompletableFuture.supplyAsync(() -> {
                                resources.close();
                                return Done.getInstance();
                            }));
            joining.start(system);
            Liveness liveness = join(Cluster.get(system), joining, leases, leaseMillis, resources);
            ClusterGrid grid = assemble(system, setup, settings, policy, store, liveness, resources, channel);
            if (joining.isAlone()) {
                awaitFounding(Cluster.get(system), settings);
            }
            int boundPort = bind(HttpApi.start(system, grid, http), host, port)
                    .localAddress()
                    .getPort();
            // Not tied to the database: an outage would take every pod out of its Service at once.
            joining.readyWhen(grid::servesLatestValues);
            return new Node(system, resources, grid, store, boundPort);
        } catch (RuntimeException e) {
            if (system != null) {
                system.terminate();
                system.getWhenTerminated().toCompletableFuture().join();
            }
            resources.close();
            throw e;
        }
    }

    public Grid grid() {
        return grid;
    }

    public Store store() {
        return store;
    }

    public int httpPort() {
        return httpPort;
    }

    public ActorSystem<?> system() {
        return system;
    }

    /** Waits until the node has stopped. Returns false if the cluster downed it, and it should be restarted. */
    public boolean awaitTermination() {
        system.getWhenTerminated().toCompletableFuture().join();
        return !CoordinatedShutdown.get(system)
                .getShutdownReason()
                .equals(Optional.of(CoordinatedShutdown.clusterDowningReason()));
    }

    /** Hands the node's shards over, leaves the cluster, and waits until everything has stopped. */
    @Override
    public void close() {
        system.terminate();
        awaitTermination();
        resources.close();
    }

    /** With no live member nothing is being published, and the sooner this node starts the better. */
    private static void warmUpIfOthersServe(Leases leases, Runnable warmUp) {
        try {
            if (leases.hasLiveMember()) {
                warmUp.run();
            }
        } catch (StoreException e) {
            LOG.warn("this node starts without a warm-up: {}", e.getMessage());
        }
    }

    private static Store openStore(NodeSettings settings, Resources resources) {
        Location location = settings.location();
        if (location instanceof Location.Folder folder) {
            resources.add(FolderLock.take(folder.path()));
        }
        return Store.on(
                resources.add(Database.open(location, Duration.ofMillis(settings.millis("store.wait-at-start", 0)))));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // PeriodicJob logs the failures.
    private static ClusterGrid assemble(
            ActorSystem<Void> system,
            NodeSetup setup,
            NodeSettings settings,
            MarketPolicy policy,
            Store store,
            Liveness liveness,
            Resources resources,
            UnaryOperator<EntitySender> channel) {
        MeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        resources.add(meters::close);
        Regions regions = new Regions(system);
        EntitySender direct = channel.apply(regions);
        EntitySender sender = channel.apply(regions.bundlingSender());
        LatestValues latestValues = new LatestValues(system, store);
        Runnable refresh = new PeriodicJob(LOG, "refresh the latest values", latestValues::refresh);
        refresh.run();
        resources
                .timer("latest-values")
                .scheduleWithFixedDelay(
                        refresh, REFRESH_INTERVAL_MILLIS, REFRESH_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
        ClusterGrid grid = new ClusterGrid(new GridParts(
                system,
                store,
                latestValues,
                direct,
                liveness,
                policy,
                meters,
                Store.on(store.database().withOwnReaders(LOOKUP_CONNECTIONS)),
                new ReadQueue(resources.threads("lookup", LOOKUP_THREADS, MAX_QUEUED_QUERIES)),
                Store.on(store.database().withOwnReaders(HISTORY_AND_REPLAY_CONNECTIONS)),
                new ReadQueue(resources.threads("query", HISTORY_THREADS, MAX_QUEUED_QUERIES)),
                new ReadQueue(resources.threads("replay", REPLAY_THREADS, MAX_QUEUED_REPLAYS)),
                settings.count("store.ticks-under-way")));
        setup.feeds().stream()
                .flatMap(feed -> feed.markets().stream())
                .distinct()
                .forEach(grid::register);
        ValueWriter writer = new ValueWriter(
                store.values(), resources.threads("values", 1, Integer.MAX_VALUE), latestValues::announce, meters);
        // These queues need no limit: a market or an index has at most one job in each.
        Executor background = resources.threads("market", REBUILD_THREADS, Integer.MAX_VALUE);
        Executor housekeeping = resources.threads("housekeeping", HOUSEKEEPING_THREADS, Integer.MAX_VALUE);
        regions.start(
                new MarketServices(policy, store, sender, liveness, setup.feeds(), grid, background, housekeeping),
                writer);
        Waker.start(system, grid::markets, direct);
        CoordinatorHandover.delayAtShutdown(system, grid::indices);
        return grid;
    }

    private static void awaitFounding(Cluster cluster, NodeSettings settings) {
        CompletableFuture<Boolean> up = new CompletableFuture<>();
        cluster.registerOnMemberUp((Runnable) () -> up.complete(true));
        long timeoutMillis = FOUNDING_TIMEOUT_MILLIS + settings.millis("cluster.lease", Millis.SECOND);
        boolean shared = settings.location() instanceof Location.Postgres;
        if (!(shared ? up.completeOnTimeout(false, timeoutMillis, TimeUnit.MILLISECONDS) : up).join()) {
            throw new BadInputException(
                    "this node could not start a cluster: the database refuses writes, or other nodes are using it."
                            + " To join those, give --join HOST:PORT");
        }
    }

    private static Liveness join(
            Cluster cluster, Joining joining, @Nullable Leases leases, long leaseMillis, Resources resources) {
        if (leases == null) {
            cluster.join(cluster.selfAddress());
            return new Liveness.Alone(LeaseKeeper.nameOf(cluster.selfUniqueAddress()));
        }
        LeaseKeeper keeper =
                resources.add(new LeaseKeeper(cluster, leases, joining.seeds(cluster.selfAddress()), leaseMillis));
        keeper.start(resources.timer("lease"));
        return keeper;
    }

    static void checkPortIsFree(String host, int port, String option) {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(new InetSocketAddress(host, port));
        } catch (IOException e) {
            throw new BadInputException(
                    "cannot listen on " + host + ":" + port + " (" + option + "): " + e.getMessage());
        }
    }

    static <T> T bind(CompletionStage<T> binding, String host, int port) {
        try {
            return binding.toCompletableFuture().join();
        } catch (CompletionException e) {
            throw new BadInputException("cannot listen on " + host + ":" + port + ": "
                    + Refusal.from(e).getMessage());
        }
    }
}

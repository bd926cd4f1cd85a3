package io.volgrid.node;

import akka.actor.Address;
import akka.actor.setup.ActorSystemSetup;
import akka.actor.typed.ActorSystem;
import akka.management.cluster.bootstrap.ClusterBootstrap;
import akka.management.javadsl.AkkaManagement;
import akka.management.javadsl.ReadinessCheckSetup;
import akka.util.Version;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.cluster.FounderElection;
import io.volgrid.node.cluster.Seeds;
import io.volgrid.node.store.Location;
import io.volgrid.protocol.Limits;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a node finds its cluster: by seed nodes, by Kubernetes, or as a cluster of one. */
final class Joining {
    private static final Pattern SEED = Pattern.compile("(\\[[0-9a-fA-F:]+]|[\\w.-]+):(\\d{1,5})");
    private static final List<String> DISCOVERIES = List.of("none", "kubernetes");
    private static final long MIN_FRAME_BYTES = 256 * 1024;

    /** The largest message is a future's report: five books of two sides, at up to 18 bytes a level. */
    private static final long FRAME_BYTES_PER_LEVEL = 256;

    private final NodeSettings settings;
    private final String host;
    private final int port;
    private final String bindHost;
    private final int bindPort;
    private final int managementPort;
    private final List<Address> seeds;
    private final boolean byKubernetes;
    private final ClusterTls tls;
    private final FounderElection.Result election = new FounderElection.Result();
    private volatile BooleanSupplier isReady = () -> false;

    Joining(NodeSettings settings) {
        this.settings = settings;
        host = canonical(settings.root().getString("volgrid.cluster.host"));
        port = settings.port("cluster.port", "--cluster-port");
        bindHost = settings.text("cluster.bind-host").orElse(host);
        int statedBindPort = settings.port("cluster.bind-port", "volgrid.cluster.bind-port");
        bindPort = statedBindPort == 0 ? port : statedBindPort;
        managementPort = settings.port("cluster.management-port", "--management-port");
        seeds = settings.root().getStringList("volgrid.cluster.join").stream()
                .map(Joining::seed)
                .toList();
        String discovery = settings.root().getString("volgrid.cluster.discovery");
        if (!DISCOVERIES.contains(discovery)) {
            throw Spelling.unknown("discovery", discovery, DISCOVERIES).at("volgrid.cluster.discovery");
        }
        byKubernetes = discovery.equals("kubernetes");
        tls = new ClusterTls(settings);
        check();
    }

    boolean isAlone() {
        return seeds.isEmpty() && !byKubernetes;
    }

    /** The Akka settings derived from the node's. */
    Config akkaConfig() {
        Map<String, Object> akka = new HashMap<>();
        akka.put("akka.remote.artery.canonical.hostname", host);
        akka.put("akka.remote.artery.canonical.port", port);
        long reportBytes = FRAME_BYTES_PER_LEVEL * Limits.from(settings.root()).levelsPerSide();
        akka.put("akka.remote.artery.advanced.maximum-frame-size", Math.max(MIN_FRAME_BYTES, reportBytes));
        akka.put("akka.remote.artery.bind.hostname", bindHost);
        akka.put("akka.remote.artery.bind.port", bindPort);
        akka.put("akka.management.http.bind-hostname", bindHost);
        akka.put("akka.management.http.hostname", host);
        akka.put("akka.management.http.port", managementPort);
        akka.put(
                "akka.management.cluster.bootstrap.contact-point-discovery.required-contact-point-nr",
                settings.count("cluster.contact-points"));
        settings.text("cluster.app-version")
                .or(() -> Optional.ofNullable(Joining.class.getPackage().getImplementationVersion()))
                .ifPresent(version -> akka.put("akka.cluster.app-version", version));
        akka.putAll(tls.akkaSettings());
        if (settings.location() instanceof Location.Postgres) {
            // In a shared transaction, one market's fenced write would fail the others too. SQLite has no such write.
            akka.put("jdbc-journal.batchSize", 1);
        }
        if (byKubernetes) {
            // Bootstrap picks its seeds once. If they have gone since, only a restart looks for new ones.
            akka.put("akka.cluster.shutdown-after-unsuccessful-join-seed-nodes", "60s");
        }
        return ConfigFactory.parseMap(akka);
    }

    /** Adds what Akka Management needs. Its {@code /ready} fails until the {@link #readyWhen} condition holds. */
    ActorSystemSetup addTo(ActorSystemSetup setup) {
        return setup.and(election)
                .and(ReadinessCheckSetup.create(
                        system -> List.of(() -> CompletableFuture.completedFuture(isReady.getAsBoolean()))));
    }

    void readyWhen(BooleanSupplier condition) {
        isReady = condition;
    }

    void start(ActorSystem<?> system) {
        if (byKubernetes) {
            checkIsInPod(system.settings().config());
        }
        if (managementPort != 0) {
            Node.bind(AkkaManagement.get(system).start(), host, managementPort);
        }
        if (byKubernetes) {
            ClusterBootstrap.get(system).start();
        }
    }

    /** Any seed, or the pod that Bootstrap chooses, may try to found the cluster. The leases let only one succeed. */
    Seeds seeds(Address self) {
        return new Seeds(seeds, byKubernetes ? election::isChosen : () -> seeds.isEmpty() || seeds.contains(self));
    }

    /** Fails with a clear message where Akka would fail with a stack trace. */
    void checkPortIsFree() {
        Node.checkPortIsFree(bindHost, bindPort, "--cluster-port");
    }

    private void check() {
        settings.text("cluster.app-version").ifPresent(Joining::checkVersion);
        if (!isAlone() && settings.location() instanceof Location.Folder) {
            throw new BadInputException("the nodes of a cluster share a PostgreSQL database: give --db");
        }
        if (byKubernetes && (managementPort == 0 || !seeds.isEmpty())) {
            throw new BadInputException(
                    "discovery by Kubernetes needs --management-port, and cannot be combined with --join");
        }
        if (!NodeSettings.isLoopback(bindHost, "--cluster-host")
                && !tls.isUsed()
                && !settings.root().getBoolean("volgrid.cluster.network-is-trusted")) {
            throw new BadInputException(
                    "whoever reaches the cluster port on " + Spelling.shorten(bindHost)
                            + " controls the node. Set up TLS"
                            + " (volgrid.cluster.tls), or say that the network is trusted: VOLGRID_CLUSTER_NETWORK_IS_TRUSTED=true");
        }
    }

    private static void checkVersion(String version) {
        try {
            // Akka parses a version lazily, so force it with a comparison.
            new Version(version).compareTo(Version.Zero());
        } catch (IllegalArgumentException e) {
            throw new BadInputException("volgrid.cluster.app-version must be like 1.2.3 or 1.2.3+4-a, not '"
                    + Spelling.shorten(version) + "'");
        }
    }

    private static void checkIsInPod(Config akka) {
        String authority = akka.getString("akka.discovery.kubernetes-api.api-ca-path");
        if (!Files.isReadable(Path.of(authority))) {
            throw new BadInputException(
                    "discovery by Kubernetes works only in a pod with a service account: cannot read " + authority);
        }
    }

    private static Address seed(String text) {
        Matcher parts = SEED.matcher(text.strip());
        if (!parts.matches()) {
            throw new BadInputException(
                    "--join takes HOST:PORT of cluster ports, not '" + Spelling.shorten(text) + "'");
        }
        return Seeds.parse(canonical(parts.group(1)) + ":" + parts.group(2));
    }

    /** Akka compares hosts as text, so loopback must always have the same name. */
    private static String canonical(String host) {
        return host.equals("localhost") ? "127.0.0.1" : host;
    }
}

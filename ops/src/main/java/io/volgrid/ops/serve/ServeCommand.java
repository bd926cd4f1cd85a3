package io.volgrid.ops.serve;

import com.typesafe.config.Config;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.node.Feeds;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.derived.DerivedFeeds;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.logging.Logging;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.ops.sim.SimulatedFeed;
import io.volgrid.protocol.settings.IndexSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        description = "Run a node: take ticks, publish indices, serve them over HTTP.",
        footer = "%nEach option but --check has an environment variable: --cluster-port is VOLGRID_CLUSTER_PORT."
                + " Secrets have no option: set VOLGRID_TOKEN and VOLGRID_DB_PASSWORD, or either with _FILE.")
public final class ServeCommand implements Subcommand {
    /** Settings that have an environment variable but no option. */
    private static final List<String> FROM_ENVIRONMENT = List.of(
            "token",
            "token-file",
            "log.format",
            "cluster.discovery",
            "cluster.contact-points",
            "cluster.app-version",
            "cluster.network-is-trusted",
            "cluster.tls.key",
            "cluster.tls.certificate",
            "cluster.tls.authority");

    @Option(names = "--port", paramLabel = "N", description = "The HTTP port (8080).")
    private @Nullable Integer port;

    @Option(
            names = "--host",
            paramLabel = "HOST",
            description = "The HTTP address (127.0.0.1). Any but loopback needs VOLGRID_TOKEN.")
    private @Nullable String host;

    @Mixin
    private StoreOptions store = new StoreOptions();

    @Option(
            names = "--clock",
            paramLabel = "wall|ticks",
            description = "What closes cuts: this machine's clock (the default), or the ticks' times.")
    private @Nullable String clock;

    @Option(names = "--every", paramLabel = "DURATION", description = "The interval between cuts (1s).")
    private @Nullable String every;

    @Option(
            names = "--index",
            paramLabel = "ID",
            split = ",",
            description = "An index to publish instead of its market's default indices. Repeatable.")
    private List<String> indices = new ArrayList<>();

    @Option(names = "--keep-indices", description = "Keep the indices and market parameters that are not named.")
    private boolean keepIndices;

    @Option(
            names = "--feed",
            paramLabel = "NAME[=URL]",
            description = "A live feed, such as deribit, rates or sim (the simulator). Repeatable. Default: none.")
    private List<String> feeds = new ArrayList<>();

    @Option(
            names = "--retention",
            paramLabel = "DURATION",
            description = "How long to keep ticks (forever). Values are always kept.")
    private @Nullable String retention;

    @Option(
            names = "--cluster-host",
            paramLabel = "HOST",
            description = "The address at which other nodes reach this one (127.0.0.1).")
    private @Nullable String clusterHost;

    @Option(names = "--cluster-port", paramLabel = "N", description = "The port for other nodes (any free one).")
    private @Nullable Integer clusterPort;

    @Option(
            names = "--join",
            paramLabel = "HOST:PORT",
            split = ",",
            description = "Seed nodes. A node that is among them founds the cluster if there is none.")
    private List<String> join = new ArrayList<>();

    @Option(
            names = "--management-port",
            paramLabel = "N",
            description = "The port for Akka Management's probes and discovery (none).")
    private @Nullable Integer managementPort;

    @Option(
            names = "--check",
            description = "Print which indices a start would add, change or end, and stop. Nothing is written.")
    private boolean check;

    @Override
    public int run(Console console) {
        Config config = settings(System.getenv());
        NodeSettings settings = new NodeSettings(config);
        Config root = settings.root();
        Logging.configure(root);
        IndexPlan plan = IndexSettings.from(config);
        NodeSetup setup = NodeSetup.of(config, DerivedFeeds.beside(feedsOf(root), plan));
        if (check) {
            return ServePlan.print(settings, setup, plan, console) ? Console.DONE : Console.FAILED;
        }
        Node node = Node.startWarm(setup, WarmUp::run);
        LoggerFactory.getLogger(ServeCommand.class)
                .info("serving on http://{}:{}", root.getString("volgrid.host"), node.httpPort());
        return node.awaitTermination() ? Console.DONE : Console.FAILED;
    }

    private static List<Feed> feedsOf(Config root) {
        List<String> names = new ArrayList<>(root.getStringList("volgrid.feed"));
        boolean simulates = names.removeIf(SimulatedFeed.NAME::equals);
        List<Feed> feeds = new ArrayList<>(Feeds.parseAll(names, root));
        if (simulates) {
            feeds.add(new SimulatedFeed());
        }
        return feeds;
    }

    Config settings(Map<String, String> environment) {
        NodeConfigBuilder builder = new NodeConfigBuilder(environment);
        builder.add("port", port);
        builder.add("host", host);
        builder.add("clock", clock);
        builder.add("every", every);
        builder.add("keep-indices", keepIndices ? "true" : null);
        builder.add("retention", retention);
        builder.add("cluster.host", clusterHost);
        builder.add("cluster.port", clusterPort);
        builder.add("cluster.management-port", "VOLGRID_MANAGEMENT_PORT", managementPort);
        builder.addList("cluster.join", "VOLGRID_JOIN", join);
        builder.addList("index", "VOLGRID_INDEX", indices);
        builder.addList("feed", "VOLGRID_FEED", feeds);
        FROM_ENVIRONMENT.forEach(key -> builder.add(key, null));
        return store.build(builder);
    }
}

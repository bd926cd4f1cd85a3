package io.volgrid.ops.demo;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.derived.DerivedFeeds;
import io.volgrid.node.feed.Feed;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Folders;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.protocol.settings.IndexSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs one node on simulated markets, in a folder that is removed when it stops. */
@Command(name = "demo", description = "Run one node on a simulated venue, with the page. Needs no network.")
public final class DemoCommand implements Subcommand {
    private static final List<MarketId> MARKETS =
            Stream.of("sim-btc", "sim-eth", "simcme-btc").map(MarketId::parse).toList();
    private static final String SETTINGS = """
            volgrid {
              host = "127.0.0.1"
              composites.sim-composite-dvix-7d {}
              markets.simcme-btc.usd-settles-into-future = always
            }
            """;
    private static final long MAX_HISTORY_MILLIS = 30 * Millis.DAY;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            defaultValue = "${env:VOLGRID_PORT:-8080}",
            description = "The HTTP port; 0 picks a free port. Default: 8080.")
    private int port;

    @Option(names = "--history", paramLabel = "DURATION", description = "How much history to start with. Default: 1d.")
    private String history = "1d";

    private @Nullable Node node;
    private @Nullable Path folder;

    @Override
    public int run(Console console) throws IOException, InterruptedException {
        long historyMillis = Durations.parseMillis(history);
        if (historyMillis > MAX_HISTORY_MILLIS) {
            throw new BadInputException("--history must be at most " + Durations.format(MAX_HISTORY_MILLIS));
        }
        if (port < 0 || port > 65_535) {
            throw new BadInputException("--port must be 0 to 65535, not " + port);
        }
        Config settings = ConfigFactory.parseString(SETTINGS);
        IndexPlan plan = IndexSettings.from(settings);
        DemoFeed simulated = new DemoFeed(MARKETS, plan::settingsFor, System.currentTimeMillis(), historyMillis);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(console), "demo-stop"));
        try {
            show(console, start(settings, plan, simulated), new DemoPrinter(simulated::trueVolatility));
        } finally {
            stop(console);
        }
        return Console.DONE;
    }

    /** Synchronized with {@link #stop}, so that a signal during start-up cannot delete a folder that is in use. */
    private synchronized Node start(Config settings, IndexPlan plan, DemoFeed simulated) throws IOException {
        List<Feed> feeds = new ArrayList<>(List.of(simulated));
        feeds.addAll(DerivedFeeds.of(plan, simulated.liveMillis() - 1));
        folder = Files.createTempDirectory("volgrid-demo-");
        Config config = ConfigFactory.parseMap(Map.of("volgrid.port", port, "volgrid.data", folder.toString()))
                .withFallback(settings);
        // The feed changes the interval itself, so a restarted market must keep the settings in its log.
        node = Node.start(new NodeSetup(config, simulated::initialSettings, market -> false, feeds));
        return node;
    }

    private static void show(Console console, Node running, DemoPrinter printer) throws InterruptedException {
        console.print("volgrid demo at http://127.0.0.1:" + running.httpPort() + "/ (Ctrl-C stops it)\n"
                + "All of this is simulated: no value comes from a real market.\n");
        while (true) {
            console.print(printer.newRows(running.grid().indices()));
            Thread.sleep(Millis.SECOND);
        }
    }

    private synchronized void stop(Console console) {
        try {
            if (node != null) {
                node.close();
            }
        } finally {
            node = null;
            removeFolder(console);
        }
    }

    private void removeFolder(Console console) {
        try {
            if (folder != null) {
                Folders.delete(folder);
            }
        } catch (UncheckedIOException e) {
            console.warn("could not remove " + folder + ": " + e.getMessage());
        }
        folder = null;
    }
}

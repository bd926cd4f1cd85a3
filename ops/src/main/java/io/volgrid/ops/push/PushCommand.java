package io.volgrid.ops.push;

import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Subcommand;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "push",
        description = "Send files to a cluster, oldest first, each tick exactly once.",
        footer = "%nVOLGRID_TOKEN is sent as the bearer token. Exit status 0 means that every tick is stored.")
public final class PushCommand implements Subcommand {

    @Option(names = "--to", required = true, paramLabel = "URL", split = ",", description = "Nodes of one cluster.")
    private List<String> urls = new ArrayList<>();

    @Option(
            names = "--retry-for",
            paramLabel = "DURATION",
            description = "How long to retry a request. Default: 5m, or 30s if no node has answered yet.")
    private @Nullable String retryFor;

    @Option(names = "--as-new", description = "Send a file that begins like a pushed one and then differs.")
    private boolean asNew;

    @Mixin
    private FileOptions files = new FileOptions();

    @Override
    public int run(Console console) throws IOException {
        Duration retryTimeout = retryFor == null
                ? null
                : Duration.ofMillis(FileOptions.parse("--retry-for", retryFor, Durations::parseMillis));
        ClusterClient client = new ClusterClient(urls, System.getenv("VOLGRID_TOKEN"), retryTimeout, console::warn);
        try (TickSource source = new TickSource(console, files)) {
            source.spoolStreams();
            Push push = new Push(source, client, files.limits(), asNew);
            Push.Outcome outcome = push.run(console::warn);
            long oldTicks = outcome.oldTicks();
            console.warn(String.format(
                    Locale.ROOT,
                    "stored %,d new ticks in %s%s",
                    outcome.newTicks(),
                    outcome.markets().stream().map(MarketId::toString).collect(Collectors.joining(", ")),
                    oldTicks > 0 ? String.format(Locale.ROOT, "; %,d were there already", oldTicks) : ""));
            if (!push.awaitValues(outcome.markets())) {
                console.warn("the cluster has not yet published the last values");
            }
            return Console.DONE;
        } catch (PushFailure e) {
            console.warn(String.valueOf(e.getMessage()));
            return Console.FAILED;
        }
    }
}

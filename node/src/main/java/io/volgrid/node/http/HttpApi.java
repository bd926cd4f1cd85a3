package io.volgrid.node.http;

import akka.actor.typed.ActorSystem;
import akka.event.NoLogging;
import akka.http.javadsl.Http;
import akka.http.javadsl.ServerBinding;
import akka.http.javadsl.settings.ServerSettings;
import akka.stream.SystemMaterializer;
import com.typesafe.config.Config;
import io.volgrid.node.api.Grid;
import io.volgrid.node.metrics.GridMetrics;
import io.volgrid.node.metrics.HttpMeters;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Stream;
import scala.concurrent.duration.FiniteDuration;

/** The HTTP server of a node. */
public final class HttpApi {
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(2);

    private static final Duration IDLE_TIMEOUT_MARGIN = Duration.ofSeconds(10);

    private final GridMetrics metrics;
    private final Streams streams;
    private final List<Route> routes = new ArrayList<>();
    private final Router router;

    HttpApi(ActorSystem<?> system, Grid grid, HttpSettings settings) {
        // Two pools, so that rendering and compressing replies cannot delay the parsing of posts.
        Executor workers = newWorkers();
        Executor parsers = newWorkers();
        metrics = new GridMetrics(grid, workers);
        var meters = new HttpMeters(
                grid.meters(),
                Stream.of(Problem.Cause.values()).map(Problem.Cause::code).toList());
        var access = new Access(settings);
        var bodies = new Bodies(settings, SystemMaterializer.get(system).materializer(), parsers);
        var recalculations = new Recalculations(settings.recalculations());
        streams = new Streams(system, grid, settings, workers, meters);
        routes.addAll(new IndexRoutes(grid, streams, recalculations, workers).routes());
        routes.addAll(new TickRoutes(grid, settings.limits(), access, bodies, meters).routes());
        routes.addAll(new MarketRoutes(grid).routes());
        routes.addAll(new AnalyticsRoutes(grid, recalculations, workers).routes());
        routes.addAll(new NodeRoutes(grid, metrics).routes());
        routes.addAll(new PageRoutes(workers).routes());
        router = new Router(routes, access, bodies, new Replies(settings, workers), settings.answerTimeout());
    }

    /** Keeps heavy work off the actors' dispatcher. Idle threads exit. */
    private static Executor newWorkers() {
        int threads = Math.max(2, Runtime.getRuntime().availableProcessors());
        return new ForkJoinPool(threads, ForkJoinPool.defaultForkJoinWorkerThreadFactory, null, true);
    }

    /** akka-http closes an idle connection without a reply, so the node's own timeouts must come first. */
    private static ServerSettings serverSettings(ActorSystem<?> system, HttpSettings settings) {
        ServerSettings given = ServerSettings.create(system.classicSystem());
        Duration longest = Collections.max(List.of(settings.answerTimeout(), settings.bodyTimeout()));
        FiniteDuration idleTimeout =
                FiniteDuration.fromNanos(longest.plus(IDLE_TIMEOUT_MARGIN).toNanos());
        return given.withTimeouts(given.getTimeouts()
                .withIdleTimeout(given.getTimeouts().idleTimeout().max(idleTimeout)));
    }

    /** Binds to {@code volgrid.host} and {@code volgrid.port}. Stops when the binding or the system terminates. */
    public static CompletionStage<ServerBinding> start(ActorSystem<?> system, Grid grid, Config root) {
        HttpSettings settings = HttpSettings.from(root);
        HttpApi api = new HttpApi(system, grid, settings);
        return Http.get(system)
                .newServerAt(root.getString("volgrid.host"), root.getInt("volgrid.port"))
                .withSettings(serverSettings(system, settings))

                // akka-http would log only clients' faults, such as broken connections and dropped streams.
                .logTo(NoLogging.getInstance())
                .bind(api.router::handle)
                .whenComplete((binding, failure) -> {
                    if (failure != null) {
                        api.close();
                    }
                })
                .thenApply(binding -> {
                    binding.whenTerminationSignalIssued().thenRun(api::close);
                    system.getWhenTerminated().thenRun(api::close);
                    return binding.addToCoordinatedShutdown(SHUTDOWN_TIMEOUT, system);
                });
    }

    List<Route> routes() {
        return List.copyOf(routes);
    }

    void close() {
        streams.close();
        metrics.close();
    }
}

package io.volgrid.node.http;

import akka.actor.Cancellable;
import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.MediaTypes;
import akka.http.javadsl.model.headers.Connection;
import akka.http.javadsl.model.headers.RawHeader;
import akka.japi.Pair;
import akka.stream.KillSwitches;
import akka.stream.SharedKillSwitch;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.node.metrics.HttpMeters;
import io.volgrid.protocol.text.Times;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The streams of server-sent events. An event's id is its cut's time, so any node can resume any stream. */
final class Streams {
    private static final Logger LOG = LoggerFactory.getLogger(Streams.class);
    private static final ByteString RETRY_FIELD = ByteString.fromString("retry: 1000\n");

    private final Grid grid;
    private final Executor workers;
    private final Duration slowReaderTimeout;
    private final HttpMeters meters;
    private final int maxStreams;
    private final Semaphore places;
    private final Map<String, IndexEvents> eventsByIndex = new ConcurrentHashMap<>();
    private final SharedKillSwitch killSwitch = KillSwitches.shared("streams");
    private final AutoCloseable subscription;
    private final Cancellable heartbeats;

    Streams(ActorSystem<?> system, Grid grid, HttpSettings settings, Executor workers, HttpMeters meters) {
        this.grid = grid;
        this.workers = workers;
        this.meters = meters;
        slowReaderTimeout = settings.slowReaderTimeout();
        maxStreams = settings.streams();
        places = new Semaphore(maxStreams);
        subscription = grid.subscribe(series -> {
            IndexEvents events = eventsByIndex.get(series.id());
            if (events != null) {
                events.onValue(series);
            }
        });
        heartbeats = system.scheduler()
                .scheduleWithFixedDelay(
                        settings.streamHeartbeat(),
                        settings.streamHeartbeat(),
                        new PeriodicJob(
                                LOG,
                                "send the streams' heartbeats",
                                () -> eventsByIndex.values().forEach(IndexEvents::heartbeat)),
                        system.executionContext());
    }

    /** Streams the values after {@code Last-Event-ID} or {@code after}. With neither, starts at the latest value. */
    HttpResponse open(Series series, Call call) {
        Optional<Long> after = call.timeMillis("after");
        Optional<Long> resumed = lastEventMillis(call).or(() -> after);
        IndexEvents events = eventsByIndex.computeIfAbsent(series.id(), id -> new IndexEvents(grid, series, workers));
        // A value may have arrived since the series was looked up, before the events were registered.
        grid.index(series.id()).ifPresent(events::onValue);
        IndexEvents.Chunk first = resumed.map(position -> new IndexEvents.Chunk(position, ByteString.fromString("\n")))
                .orElseGet(() -> IndexEvents.render(List.of(series.latest())));
        if (!places.tryAcquire()) {
            // Close the connection too: it is connections that the limit protects.
            return new Problem(
                            Problem.Cause.OVERLOADED,
                            "this node serves its limit of " + maxStreams + " streams (volgrid.http.streams)")
                    .response()
                    .addHeader(Connection.create("close"));
        }
        Source<ByteString, ?> following = Source.unfoldAsync(
                first.throughMillis(),
                position -> events.after(position)
                        .thenApply(chunk -> Optional.of(Pair.create(chunk.throughMillis(), chunk.text()))));
        Source<ByteString, ?> text = following
                .mapError(Throwable.class, failure -> {
                    // Logged here because akka-http's log is off: it would report every disconnect.
                    LOG.error("A stream of {} failed", series.id(), failure);
                    return failure;
                })
                .prepend(Source.single(RETRY_FIELD.concat(first.text())))
                .via(killSwitch.flow());
        Source<ByteString, ?> body = Replies.releasing(text, slowReaderTimeout, places::release)
                .watchTermination((unused, ended) -> {
                    meters.streamOpened();
                    return ended.whenComplete((done, failure) -> meters.streamClosed(
                            failure != null && Refusal.unwrap(failure) instanceof TimeoutException));
                });
        return HttpResponse.create()
                .addHeader(RawHeader.create("X-Accel-Buffering", "no"))
                .withEntity(HttpEntities.createChunked(MediaTypes.TEXT_EVENT_STREAM.toContentType(), body));
    }

    private static Optional<Long> lastEventMillis(Call call) {
        try {
            return call.header("Last-Event-ID").filter(id -> !id.isBlank()).map(Times::parseMillis);
        } catch (BadInputException bad) {
            throw bad.at("header 'Last-Event-ID' must be the id of an event");
        }
    }

    /** Completes every stream normally, so that its reader reconnects, to this node or another. */
    void close() {
        heartbeats.cancel();
        killSwitch.shutdown();
        try {
            subscription.close();
        } catch (Exception failure) {
            LOG.warn("Could not stop listening for values", failure);
        }
    }
}

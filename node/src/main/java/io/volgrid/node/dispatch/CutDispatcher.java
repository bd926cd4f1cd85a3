package io.volgrid.node.dispatch;

import akka.actor.NoSerializationVerificationNeeded;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.calculators.state.CutPlan;
import io.volgrid.calculators.state.ExpiryCut;
import io.volgrid.calculators.state.IndexCut;
import io.volgrid.calculators.state.MarketState;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.audit.LogCursor;
import io.volgrid.node.audit.LogReplay;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.faults.Backoff;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.ledger.MarketProgress;
import io.volgrid.node.metrics.CalculationFailures;
import io.volgrid.node.metrics.PipelineMeters;
import io.volgrid.node.store.Checkpoints;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.cluster.Stamp;
import io.volgrid.protocol.cluster.ToMarket;
import io.volgrid.protocol.stored.MarketEvent;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a market's stored log and sees each cut through the entities. A cut's messages are sent again until it is
 * confirmed. When an entity has lost its state, the market is rebuilt at the last confirmed cut, from a checkpoint and
 * the log, and a new generation starts from there. That is also how a new owner begins.
 */
public final class CutDispatcher {
    private static final Logger LOG = LoggerFactory.getLogger(CutDispatcher.class);
    private static final int MESSAGES_IN_FLIGHT = 20_000;
    private static final int MESSAGES_PER_REDELIVERY = 1_000;
    private static final int ENTRIES_PER_TURN = 50_000;
    private static final int MAX_TIMEOUT_FACTOR = 4;

    /** While an index reports an error, sending its cuts again is unlikely to help. */
    private static final int FAILING_INDEX_FACTOR = 25;

    /** Further behind than this, the conductor reads from the database, so that memory stays bounded. */
    private static final int BUFFERED_ENTRIES = 100_000;

    /** What a dispatcher needs from its node. {@code background} runs the blocking database calls. */
    public record Services(
            MarketPolicy policy, Store store, EntitySender sender, MeterRegistry meters, Executor background) {}

    public sealed interface Command extends NoSerializationVerificationNeeded {}

    public record Written(Journal.Numbered event) implements Command {}

    public record Heard(ToMarket.Progress progress) implements Command {}

    private record Rebuilt(long generation, Optional<Checkpoints.Placed> placed, long startEntries, long entries)
            implements Command {}

    private record Paged(long generation, List<Journal.Numbered> page) implements Command {}

    private record ReadFailed(long generation, Throwable cause) implements Command {}

    private enum Step implements Command {
        CONTINUE,
        CHECK
    }

    private final ActorContext<Command> context;
    private final MarketId market;
    private final Services services;
    private final MarketPolicy policy;
    private final CalculationFailures failures;
    private final MarketProgress gauges;
    private final Housekeeping housekeeping;
    private final Timer publishing;
    private final FaultLog readFaults;
    private final FaultLog indexFaults;
    private final Backoff readBackoff = new Backoff();
    private final ArrayDeque<PendingCut> flights = new ArrayDeque<>();
    private final Map<Long, Long> expiriesClosed = new HashMap<>();
    private final Map<String, Long> indicesStored = new HashMap<>();
    private long generation;
    private long headSequence;
    private long confirmedMillis = Millis.NEVER;
    private long clockMillis = Millis.NEVER;
    private long progressNanos;
    private int messagesInFlight;
    private long redeliveries;
    private @Nullable CutRouter router;
    private @Nullable LogCursor cursor;
    private boolean reading;
    private @Nullable String readError;
    private @Nullable String indexError;
    private boolean continuing;

    /** Waits for the log's {@link MarketEvent.Owned} event, which gives the epoch, and then starts. */
    public static Behavior<Command> create(MarketId market, Services services, MarketProgress gauges) {
        return Behaviors.receiveMessage(command ->
                command instanceof Written written && written.event().event() instanceof MarketEvent.Owned owned
                        ? running(market, services, gauges, owned.epoch(), written)
                        : Behaviors.same());
    }

    private static Behavior<Command> running(
            MarketId market, Services services, MarketProgress gauges, long epoch, Written first) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(
                    Step.CHECK, Duration.ofMillis(services.policy().redeliverMillis() / 2));
            CutDispatcher conductor = new CutDispatcher(context, market, services, gauges, epoch);
            conductor.receive(first);
            return Behaviors.receive(Command.class)
                    .onAnyMessage(conductor::receive)
                    .onSignal(PostStop.class, signal -> {
                        conductor.housekeeping.stop();
                        return Behaviors.same();
                    })
                    .build();
        }));
    }

    private CutDispatcher(
            ActorContext<Command> context, MarketId market, Services services, MarketProgress gauges, long epoch) {
        this.context = context;
        this.market = market;
        this.services = services;
        this.gauges = gauges;
        policy = services.policy();
        failures = new CalculationFailures(services.meters());
        generation = Stamp.firstGeneration(epoch);
        housekeeping = new Housekeeping(market, policy, services.store(), services.background());
        publishing = PipelineMeters.cutPublish(services.meters(), market);
        readFaults = new FaultLog(LOG, "read the log of " + market);
        indexFaults = new FaultLog(LOG, "publish " + market);
    }

    private Behavior<Command> receive(Command command) {
        if (command instanceof Heard heard) {
            hear(heard.progress());
        } else if (command instanceof Written written) {
            headSequence = written.event().sequence();
            if (cursor != null && !reading && gauges.backlogEntries() <= BUFFERED_ENTRIES) {
                offer(cursor, written.event());
            }
        } else if (command instanceof Rebuilt rebuilt && rebuilt.generation() == generation) {
            resume(rebuilt);
        } else if (command instanceof Paged paged && paged.generation() == generation && cursor != null) {
            readSucceeded();
            for (Journal.Numbered event : paged.page()) {
                offer(cursor, event);
            }
        } else if (command instanceof ReadFailed failed && failed.generation() == generation) {
            reading = false;
            readBackoff.failed();
            readError = readFaults.failed(failed.cause());
        } else if (command == Step.CHECK) {
            check();
        } else if (command == Step.CONTINUE) {
            continuing = false;
        }
        advance();
        gauges.error = readError != null ? readError : indexError;
        return Behaviors.same();
    }

    private void readSucceeded() {
        reading = false;
        readError = null;
        readFaults.succeeded();
    }

    private void offer(LogCursor log, Journal.Numbered event) {
        if (event.sequence() == log.wantedSequence()) {
            log.offer(event);
            housekeeping.offer(event);
        }
    }

    private void hear(ToMarket.Progress progress) {
        if (progress instanceof ToMarket.StateLost lost && lost.generation() == generation) {
            LOG.debug("{} seeds its entities anew", market);
            PipelineMeters.recoveries(services.meters(), market).increment();
            generation++;
            flights.clear();
            expiriesClosed.clear();
            messagesInFlight = 0;
            router = null;
            cursor = null;
            reading = false;
        } else if (progress instanceof ToMarket.ExpiryClosed closed && closed.generation() == generation) {
            note(expiriesClosed, closed.expiryMillis(), closed.cutMillis());
        } else if (progress instanceof ToMarket.IndexStored stored) {
            note(indicesStored, stored.index(), stored.throughMillis());
            String error = stored.error();
            if (error != null && !flights.isEmpty()) {
                indexError = indexFaults.failed(new Refusal(Refusal.Kind.UNAVAILABLE, error));
            }
        }
    }

    private <K> void note(Map<K, Long> reached, K entity, long timeMillis) {
        if (timeMillis > reached.getOrDefault(entity, Millis.NEVER)) {
            reached.put(entity, timeMillis);
            progressNanos = System.nanoTime();
        }
    }

    private void check() {
        housekeeping.startDueJob(confirmedMillis, gauges.conductedEntries);
        long timeoutMillis = policy.redeliverMillis()
                * Math.min(1 + redeliveries, indexError == null ? MAX_TIMEOUT_FACTOR : FAILING_INDEX_FACTOR);
        if (!flights.isEmpty() && System.nanoTime() - progressNanos >= TimeUnit.MILLISECONDS.toNanos(timeoutMillis)) {
            redeliveries++;
            PipelineMeters.redeliveries(services.meters(), market).increment();
            sendOldestAgain();
            progressNanos = System.nanoTime();
        }
    }

    /** A stall may be mere overload. Sending every cut again would then deepen it, until it never ends. */
    private void sendOldestAgain() {
        int budget = MESSAGES_PER_REDELIVERY;
        for (Iterator<PendingCut> oldest = flights.iterator(); oldest.hasNext() && budget > 0; ) {
            PendingCut flight = oldest.next();
            send(flight);
            budget -= flight.messages().size();
        }
    }

    private void advance() {
        LogCursor log = cursor;
        if (log == null) {
            if (!reading && !readBackoff.isWaiting() && headSequence > 0) {
                rebuild();
            }
            return;
        }
        confirm();
        for (int budget = ENTRIES_PER_TURN;
                flights.size() < policy.cutsInFlight() && messagesInFlight < MESSAGES_IN_FLIGHT;
                budget--) {
            if (budget == 0) {
                if (!continuing) {
                    continuing = true;
                    context.getSelf().tell(Step.CONTINUE);
                }
                break;
            }
            Tick entry = log.peek();
            if (entry == null) {
                readPage(log.wantedSequence());
                break;
            }
            take(entry, log);
        }
        show(log);
    }

    private void take(Tick entry, LogCursor log) {
        if (router == null) {
            router = new CutRouter(market, Checkpoint.before(entry), failures);
            clockMillis = entry.dueMillis() - 1;
        }
        if (entry instanceof Tick.Clock) {
            PendingCut flight = router.closeNext(entry.timeMillis());
            if (flight != null) {
                if (flights.isEmpty()) {
                    progressNanos = System.nanoTime();
                }
                flights.add(flight);
                messagesInFlight += flight.messages().size();
                send(flight);
                // After a new generation has begun, the cut may turn out to be stored already.
                confirm();
                return;
            }
            clockMillis = entry.timeMillis();
        } else {
            router.state().accept(entry);
        }
        log.skip();
    }

    private void send(PendingCut flight) {
        Stamp stamp = new Stamp(market, generation, flight.plan().throughMillis(), confirmedMillis);
        services.sender()
                .sendAll(flight.messages().stream()
                        .map(message -> message.apply(stamp))
                        .toList());
    }

    private void confirm() {
        while (!flights.isEmpty() && isDone(flights.element().plan())) {
            PendingCut flight = flights.remove();
            messagesInFlight -= flight.messages().size();
            confirmedMillis = flight.plan().throughMillis();
            redeliveries = 0;
            if (indexError != null) {
                indexError = null;
                indexFaults.succeeded();
            }
            publishing.record(System.nanoTime() - flight.startedNanos(), TimeUnit.NANOSECONDS);
            flight.retirements().forEach(services.sender()::send);
            flight.plan().droppedExpiries().forEach(expiriesClosed::remove);
            housekeeping.confirmed(flight);
            if (housekeeping.isBehind(gauges.conductedEntries)) {
                housekeeping.startDueJob(confirmedMillis, gauges.conductedEntries);
            }
        }
    }

    private boolean isDone(CutPlan plan) {
        for (IndexCut cut : plan.indices()) {
            if (indicesStored.getOrDefault(cut.index(), Millis.NEVER) < cut.untilMillis()) {
                return false;
            }
        }
        for (ExpiryCut cut : plan.expiries()) {
            if (expiriesClosed.getOrDefault(cut.expiryMillis(), Millis.NEVER) < plan.throughMillis()) {
                return false;
            }
        }
        return true;
    }

    private void show(LogCursor log) {
        if (router != null) {
            MarketState state = router.state();
            long publishedMillis = flights.isEmpty() ? Math.max(clockMillis, confirmedMillis) : confirmedMillis;
            gauges.conductedEntries = Math.max(gauges.conductedEntries, log.entriesBefore());
            gauges.conducted = new MarketProgress.Conducted(
                    publishedMillis, state.lastDataMillis(), state.spot(), state.feed(), router.indices());
        }
    }

    private void rebuild() {
        long asked = generation;
        long knownMillis = confirmedMillis;
        Store store = services.store();
        read(() -> {
            long throughMillis = Math.max(knownMillis, store.markets().confirmedMillis(market));
            Optional<LogReplay> replay = LogReplay.recover(store, market, throughMillis);
            long startEntries = replay.map(LogReplay::entriesRead).orElse(0L);
            if (replay.isPresent() && !replay.get().skipTo(throughMillis)) {
                throw new StoredFormatException(
                        "the log of " + market + " ends before " + Millis.iso(throughMillis) + ", which is published");
            }
            return new Rebuilt(
                    asked,
                    replay.map(LogReplay::checkpoint),
                    startEntries,
                    replay.map(LogReplay::entriesRead).orElse(0L));
        });
    }

    private void resume(Rebuilt rebuilt) {
        readSucceeded();
        cursor = rebuilt.placed()
                .map(placed -> new LogCursor(placed.sequence(), placed.offset()))
                .orElseGet(() -> new LogCursor(1, 0));
        rebuilt.placed().ifPresent(placed -> {
            router = new CutRouter(market, placed.checkpoint(), failures);
            confirmedMillis = placed.checkpoint().cutMillis();
            clockMillis = confirmedMillis;
        });
        gauges.conductedEntries = rebuilt.entries();
        housekeeping.resumed(rebuilt.startEntries());
    }

    private void readPage(long sequence) {
        if (sequence <= headSequence && !reading && !readBackoff.isWaiting()) {
            long asked = generation;
            read(() -> {
                List<Journal.Numbered> page = services.store().journal().page(market, sequence);
                if (page.isEmpty()) {
                    throw Journal.missing(market, sequence);
                }
                return new Paged(asked, page);
            });
        }
    }

    private void read(Supplier<Command> blocking) {
        reading = true;
        long asked = generation;
        context.pipeToSelf(
                CompletableFuture.supplyAsync(blocking, services.background()),
                (result, failure) -> failure == null ? result : new ReadFailed(asked, failure));
    }
}

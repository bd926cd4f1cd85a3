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
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.faults.Backoff;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.ledger.MarketProgress;
import io.volgrid.node.metrics.CalculationFailures;
import io.volgrid.node.metrics.PipelineMeters;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.cluster.Stamp;
import io.volgrid.protocol.cluster.ToMarket;
import io.volgrid.protocol.stored.MarketEvent;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a market's stored log, sends each cut's messages to the entities, and resends them until the cut is confirmed.
 * At its start, and whenever an entity has lost its state, it rebuilds the market at the last confirmed cut from a
 * checkpoint and the log, and begins a new generation there.
 */
public final class CutDispatcher {
    private static final Logger LOG = LoggerFactory.getLogger(CutDispatcher.class);
    private static final int MAX_MESSAGES_IN_FLIGHT = 20_000;
    private static final int MESSAGES_PER_REDELIVERY = 1_000;
    private static final int ENTRIES_PER_TURN = 50_000;
    private static final int MAX_TIMEOUT_FACTOR = 4;

    /** While an index reports an error, redelivery is unlikely to help, so its timeout may grow to this factor. */
    private static final int FAILING_INDEX_FACTOR = 25;

    /** With a larger backlog, new events are read back from the database later, so that memory stays bounded. */
    private static final int MAX_BUFFERED_ENTRIES = 100_000;

    /** What a dispatcher needs from its node. The executors run blocking database calls. */
    public record Services(
            MarketPolicy policy,
            Store store,
            EntitySender sender,
            MeterRegistry meters,
            Executor background,
            Executor housekeeping) {}

    public sealed interface Command extends NoSerializationVerificationNeeded {}

    public record Written(Journal.Numbered event) implements Command {}

    public record Reported(ToMarket.Progress report) implements Command {}

    private record Rebuilt(long generation, ResumePoint point) implements Command {}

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
    private final MarketProgress progress;
    private final CheckpointBuilder checkpointBuilder;
    private final Housekeeping housekeeping;
    private final Timer publishTimer;
    private final FaultLog readFaults;
    private final FaultLog indexFaults;
    private final Backoff readBackoff = new Backoff();
    private final ArrayDeque<PendingCut> pending = new ArrayDeque<>();
    private final Map<Long, Long> expiriesClosed = new HashMap<>();
    private final Map<String, Long> indicesStored = new HashMap<>();
    private long generation;
    private long headSequence;
    private long confirmedMillis = Millis.NEVER;
    private long clockMillis = Millis.NEVER;
    private long lastAdvanceNanos;
    private int messagesInFlight;
    private long redeliveries;
    private @Nullable CutRouter router;
    private @Nullable LogCursor cursor;
    private boolean reading;
    private @Nullable String readError;
    private @Nullable String indexError;
    private boolean continuing;

    /** Waits for the log's {@link MarketEvent.Owned} event, which gives the epoch, and then starts. */
    public static Behavior<Command> create(MarketId market, Services services, MarketProgress progress) {
        return Behaviors.receiveMessage(command ->
                command instanceof Written written && written.event().event() instanceof MarketEvent.Owned owned
                        ? running(market, services, progress, owned.epoch(), written)
                        : Behaviors.same());
    }

    private static Behavior<Command> running(
            MarketId market, Services services, MarketProgress progress, long epoch, Written first) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(
                    Step.CHECK, Duration.ofMillis(services.policy().redeliverMillis() / 2));
            CutDispatcher dispatcher = new CutDispatcher(context, market, services, progress, epoch);
            dispatcher.receive(first);
            return Behaviors.receive(Command.class)
                    .onAnyMessage(dispatcher::receive)
                    .onSignal(PostStop.class, signal -> {
                        dispatcher.housekeeping.stop();
                        return Behaviors.same();
                    })
                    .build();
        }));
    }

    private CutDispatcher(
            ActorContext<Command> context, MarketId market, Services services, MarketProgress progress, long epoch) {
        this.context = context;
        this.market = market;
        this.services = services;
        this.progress = progress;
        policy = services.policy();
        failures = new CalculationFailures(services.meters());
        generation = Stamp.firstGeneration(epoch);
        checkpointBuilder = new CheckpointBuilder(market, services.store());
        housekeeping = new Housekeeping(market, policy, services.store(), checkpointBuilder, services.housekeeping());
        publishTimer = PipelineMeters.cutPublish(services.meters(), market);
        readFaults = new FaultLog(LOG, "read the log of " + market);
        indexFaults = new FaultLog(LOG, "publish " + market);
    }

    private Behavior<Command> receive(Command command) {
        if (command instanceof Reported reported) {
            onReport(reported.report());
        } else if (command instanceof Written written) {
            headSequence = written.event().sequence();
            if (cursor != null && !reading && progress.backlogEntries() <= MAX_BUFFERED_ENTRIES) {
                offer(cursor, written.event());
            }
        } else if (command instanceof Rebuilt rebuilt && rebuilt.generation() == generation) {
            resume(rebuilt.point());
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
        progress.error = readError != null ? readError : indexError;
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
            checkpointBuilder.offer(event);
        }
    }

    private void onReport(ToMarket.Progress report) {
        if (report instanceof ToMarket.StateLost lost && lost.generation() == generation) {
            startGeneration("an entity lost its state");
        } else if (report instanceof ToMarket.ExpiryClosed closed && closed.generation() == generation) {
            recordReached(expiriesClosed, closed.expiryMillis(), closed.cutMillis());
        } else if (report instanceof ToMarket.IndexStored stored) {
            recordReached(indicesStored, stored.index(), stored.throughMillis());
            String error = stored.error();
            if (error != null && !pending.isEmpty()) {
                boolean isFirst = indexError == null;
                indexError = indexFaults.failed(new Refusal(Refusal.Kind.UNAVAILABLE, error));
                if (isFirst) {
                    // Its last values may be missing, and a rebuild calculates those again.
                    startGeneration("an index has failed");
                }
            }
        }
    }

    private void startGeneration(String why) {
        LOG.debug("{} starts a new generation, because {}", market, why);
        PipelineMeters.recoveries(services.meters(), market).increment();
        generation++;
        pending.clear();
        expiriesClosed.clear();
        indicesStored.clear();
        messagesInFlight = 0;
        router = null;
        cursor = null;
        reading = false;
    }

    private <K> void recordReached(Map<K, Long> reached, K entity, long timeMillis) {
        if (timeMillis > reached.getOrDefault(entity, Millis.NEVER)) {
            reached.put(entity, timeMillis);
            lastAdvanceNanos = System.nanoTime();
        }
    }

    private void check() {
        housekeeping.startDueJob(confirmedMillis, progress.dispatchedEntries);
        long timeoutMillis = policy.redeliverMillis()
                * Math.min(1 + redeliveries, indexError == null ? MAX_TIMEOUT_FACTOR : FAILING_INDEX_FACTOR);
        if (!pending.isEmpty()
                && System.nanoTime() - lastAdvanceNanos >= TimeUnit.MILLISECONDS.toNanos(timeoutMillis)) {
            redeliveries++;
            PipelineMeters.redeliveries(services.meters(), market).increment();
            redeliverOldest();
            lastAdvanceNanos = System.nanoTime();
        }
    }

    /** Resends only the oldest cuts. The stall may be due to overload, which resending every cut would prolong. */
    private void redeliverOldest() {
        int budget = MESSAGES_PER_REDELIVERY;
        for (Iterator<PendingCut> oldest = pending.iterator(); oldest.hasNext() && budget > 0; ) {
            PendingCut cut = oldest.next();
            send(cut);
            budget -= cut.messages().size();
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
                pending.size() < policy.cutsInFlight() && messagesInFlight < MAX_MESSAGES_IN_FLIGHT;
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
            process(entry, log);
        }
        updateProgress(log);
    }

    private void process(Tick entry, LogCursor log) {
        if (router == null) {
            router = new CutRouter(market, Checkpoint.before(entry), failures);
            clockMillis = entry.dueMillis() - 1;
        }
        if (entry instanceof Tick.Clock) {
            PendingCut cut = router.closeNext(entry.timeMillis(), log.sequence());
            if (cut != null) {
                if (pending.isEmpty()) {
                    lastAdvanceNanos = System.nanoTime();
                }
                pending.add(cut);
                messagesInFlight += cut.messages().size();
                send(cut);
                // In a new generation, the values of this cut may already be stored.
                confirm();
                return;
            }
            clockMillis = entry.timeMillis();
        } else {
            router.state().accept(entry);
        }
        log.skip();
    }

    private void send(PendingCut cut) {
        Stamp stamp = new Stamp(market, generation, cut.plan().throughMillis(), confirmedMillis);
        services.sender()
                .sendAll(cut.messages().stream()
                        .map(message -> message.apply(stamp))
                        .toList());
    }

    private void confirm() {
        while (!pending.isEmpty() && isDone(pending.element().plan())) {
            PendingCut cut = pending.remove();
            messagesInFlight -= cut.messages().size();
            confirmedMillis = cut.plan().throughMillis();
            redeliveries = 0;
            if (indexError != null) {
                indexError = null;
                indexFaults.succeeded();
            }
            publishTimer.record(System.nanoTime() - cut.startedNanos(), TimeUnit.NANOSECONDS);
            cut.retirements().forEach(services.sender()::send);
            cut.plan().droppedExpiries().forEach(expiriesClosed::remove);
            housekeeping.confirmed(cut);
            if (housekeeping.isBehind(progress.dispatchedEntries)) {
                housekeeping.startDueJob(confirmedMillis, progress.dispatchedEntries);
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

    private void updateProgress(LogCursor log) {
        if (router != null) {
            MarketState state = router.state();
            long publishedMillis = pending.isEmpty() ? Math.max(clockMillis, confirmedMillis) : confirmedMillis;
            progress.dispatchedEntries = Math.max(progress.dispatchedEntries, log.entriesBefore());
            progress.dispatched = new MarketProgress.Dispatched(
                    publishedMillis, state.lastDataMillis(), state.spot(), state.feed(), router.indices());
        }
    }

    private void rebuild() {
        long readGeneration = generation;
        long knownMillis = confirmedMillis;
        read(() -> new Rebuilt(
                readGeneration, ResumePoint.find(services.store(), market, checkpointBuilder, knownMillis)));
    }

    private void resume(ResumePoint point) {
        readSucceeded();
        cursor = point.placed()
                .map(placed -> new LogCursor(placed.sequence(), placed.offset()))
                .orElseGet(() -> new LogCursor(1, 0));
        point.placed().ifPresent(placed -> {
            router = new CutRouter(market, placed.checkpoint(), failures);
            confirmedMillis = placed.checkpoint().cutMillis();
            clockMillis = confirmedMillis;
        });
        progress.dispatchedEntries = point.entries();
        housekeeping.resumed(point.checkpointEntries());
    }

    private void readPage(long sequence) {
        if (sequence <= headSequence && !reading && !readBackoff.isWaiting()) {
            long readGeneration = generation;
            read(() -> {
                List<Journal.Numbered> page = services.store().journal().page(market, sequence);
                if (page.isEmpty()) {
                    throw Journal.missing(market, sequence);
                }
                return new Paged(readGeneration, page);
            });
        }
    }

    private void read(Supplier<Command> blocking) {
        reading = true;
        long readGeneration = generation;
        context.pipeToSelf(
                CompletableFuture.supplyAsync(blocking, services.background()),
                (result, failure) -> failure == null ? result : new ReadFailed(readGeneration, failure));
    }
}

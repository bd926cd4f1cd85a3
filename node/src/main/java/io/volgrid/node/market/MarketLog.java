package io.volgrid.node.market;

import akka.actor.NoSerializationVerificationNeeded;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.TimerScheduler;
import akka.persistence.typed.PersistenceId;
import akka.persistence.typed.RecoveryCompleted;
import akka.persistence.typed.SnapshotAdapter;
import akka.persistence.typed.SnapshotSelectionCriteria;
import akka.persistence.typed.javadsl.CommandHandler;
import akka.persistence.typed.javadsl.Effect;
import akka.persistence.typed.javadsl.EventHandler;
import akka.persistence.typed.javadsl.EventSourcedBehavior;
import akka.persistence.typed.javadsl.Recovery;
import akka.persistence.typed.javadsl.SignalHandler;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.dispatch.CutDispatcher;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.ledger.BatchHeader;
import io.volgrid.node.ledger.EventBuilder;
import io.volgrid.node.ledger.Ledger;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.ledger.MarketProgress;
import io.volgrid.node.ledger.RecoveryCheck;
import io.volgrid.node.metrics.PipelineMeters;
import io.volgrid.node.store.Journal;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.cluster.ToMarket;
import io.volgrid.protocol.stored.ClockKind;
import io.volgrid.protocol.stored.LedgerSnapshot;
import io.volgrid.protocol.stored.MarketEvent;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Orders and stores a market's batches, replies after the write, and hands each stored event to the dispatcher. Batches
 * that arrive during a write share the next one. A failed write stops this actor, and the entity restarts it.
 */
final class MarketLog extends EventSourcedBehavior<MarketLog.Command, MarketEvent, Ledger> {
    private static final Logger LOG = LoggerFactory.getLogger(MarketLog.class);
    private static final int TICKS_PER_EVENT = 50_000;
    private static final int EVENTS_PER_SNAPSHOT = 500;

    /** How often a cut that is due checks whether the feed has caught up. */
    private static final long FEED_POLL_MILLIS = 20;

    sealed interface Command extends NoSerializationVerificationNeeded {}

    record Submit(BatchHeader header, List<Tick> ticks, long arrivedMillis, ActorRef<Requests.Answer> replyTo)
            implements Command {}

    record ReadMarks(String afterHash, ActorRef<Requests.Marks> replyTo) implements Command {}

    private enum Step implements Command {
        CLAIM,
        WRITE
    }

    /** Tells the entity that the log has stored its ownership event. */
    record Claimed(MarketId market, long epoch, long closedMillis)
            implements ToMarket, NoSerializationVerificationNeeded {}

    /** Tells the entity that another node has claimed the market since this entity last owned it. */
    record Replaced(MarketId market, String successor) implements ToMarket, NoSerializationVerificationNeeded {}

    /**
     * What belongs to one start of the market.
     *
     * @param formerEpoch the epoch in which this entity last owned the market, or 0
     * @param feedInterrupted whether the market's books have gone stale, because their feed was not running
     * @param closeLimitMillis gives the latest time through which the wall clock may close cuts
     */
    record Run(
            ActorRef<ToMarket> entity,
            ActorRef<CutDispatcher.Command> dispatcher,
            MarketProgress progress,
            long formerEpoch,
            boolean feedInterrupted,
            LongSupplier closeLimitMillis) {}

    private record Reply(ActorRef<Requests.Answer> to, Requests.Answer answer) {}

    private final ActorContext<Command> context;
    private final TimerScheduler<Command> timers;
    private final MarketId market;
    private final MarketServices services;
    private final MarketPolicy policy;
    private final Run run;
    private final String writeName;
    private final long snapshotSequence;
    private final @Nullable MarketSettings checkedSettings;
    private final ArrayDeque<Submit> queued = new ArrayDeque<>();
    private final List<Reply> replies = new ArrayList<>();
    private @Nullable ClockKind clock;
    private @Nullable MarketEvent builtEvent;
    private boolean takeoverWritten;

    /** When this actor claimed the market. No feed starts before that. */
    private long claimedMillis;

    private long eventsSinceSnapshot;
    private long entriesSinceSnapshot;

    /** Recovers the ledger from the snapshot that {@code checked} names, and claims the market. */
    static Behavior<Command> create(MarketId market, MarketServices services, Run run, RecoveryCheck.Result checked) {
        return Behaviors.setup(context ->
                Behaviors.withTimers(timers -> new MarketLog(context, timers, market, services, run, checked)));
    }

    private MarketLog(
            ActorContext<Command> context,
            TimerScheduler<Command> timers,
            MarketId market,
            MarketServices services,
            Run run,
            RecoveryCheck.Result checked) {
        super(PersistenceId.ofUniqueId(Journal.persistenceId(market)));
        this.context = context;
        this.timers = timers;
        this.market = market;
        this.services = services;
        this.run = run;
        snapshotSequence = checked.snapshotSequence();
        checkedSettings = checked.ledger().settings();
        policy = services.policy();
        writeName = writeName(market);
    }

    /** The name of this log's writes in {@link io.volgrid.node.store.FailedWrites}. */
    static String writeName(MarketId market) {
        return "the log of " + market;
    }

    @Override
    public Ledger emptyState() {
        return new Ledger(LedgerSnapshot.EMPTY);
    }

    @Override
    public Recovery recovery() {
        return Recovery.withSnapshotSelectionCriteria(
                snapshotSequence == 0
                        ? SnapshotSelectionCriteria.none()
                        : SnapshotSelectionCriteria.latest().withMaxSequenceNr(snapshotSequence));
    }

    @Override
    public CommandHandler<Command, MarketEvent, Ledger> commandHandler() {
        return (ledger, command) -> {
            if (command instanceof Submit submit) {
                enqueue(submit);
            } else if (command instanceof ReadMarks read) {
                read.replyTo().tell(new Requests.Marks(ledger.marksAfter(read.afterHash(), Requests.MARKS_PER_PAGE)));
            } else if (command == Step.CLAIM) {
                return claim(ledger);
            } else if (clock != null) {
                return write(ledger, clock);
            }
            return Effect().none();
        };
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // Compare by identity: the builder has applied this event.
    public EventHandler<Ledger, MarketEvent> eventHandler() {
        return (ledger, event) -> {
            if (event != builtEvent) {
                ledger.apply(event);
            }
            builtEvent = null;
            eventsSinceSnapshot++;
            if (event instanceof MarketEvent.Appended appended) {
                entriesSinceSnapshot += appended.entries().ticks().size();
            }
            return ledger;
        };
    }

    @Override
    public SignalHandler<Ledger> signalHandler() {
        return newSignalHandlerBuilder()
                .onSignal(
                        RecoveryCompleted.instance(),
                        ledger -> context.getSelf().tell(Step.CLAIM))
                .onSignal(PostStop.instance(), ledger -> {
                    Requests.Answer unknown = Requests.Answer.unavailable(market + " could not confirm the write");
                    replies.forEach(reply -> reply.to().tell(unknown));
                    queued.forEach(submit -> submit.replyTo().tell(unknown));
                })
                .build();
    }

    @Override
    public Set<String> tagsFor(MarketEvent event) {
        return Journal.tags(market, event);
    }

    @Override
    public boolean shouldSnapshot(Ledger ledger, MarketEvent event, long sequence) {
        if (eventsSinceSnapshot < Math.min(EVENTS_PER_SNAPSHOT, policy.checkpointCuts())
                && entriesSinceSnapshot < policy.checkpointTicks()) {
            return false;
        }
        eventsSinceSnapshot = 0;
        entriesSinceSnapshot = 0;
        return true;
    }

    @Override
    public SnapshotAdapter<Ledger> snapshotAdapter() {
        return new SnapshotAdapter<>() {
            @Override
            public Object toJournal(Ledger ledger) {
                return ledger.snapshot();
            }

            @Override
            public Ledger fromJournal(Object snapshot) {
                return new Ledger((LedgerSnapshot) snapshot);
            }
        };
    }

    private void enqueue(Submit submit) {
        if (run.progress().backlogEntries() > policy.backlogTicks()) {
            String why = market + " is over " + policy.backlogTicks() + " ticks behind in calculating";
            submit.replyTo().tell(Requests.Answer.of(new Refusal(Refusal.Kind.OVERLOADED, why)));
            return;
        }
        if (queued.isEmpty()) {
            context.getSelf().tell(Step.WRITE);
        }
        queued.add(submit);
    }

    private Effect<MarketEvent, Ledger> claim(Ledger ledger) {
        if (ledger.sequence() != lastSequenceNumber(context)) {
            throw new StoredFormatException("events of " + market + " are missing: " + ledger.sequence() + " of "
                    + lastSequenceNumber(context) + " were recovered");
        }
        if (ledger.lacksSettings() && checkedSettings != null) {
            ledger.restoreSettings(checkedSettings);
        }
        if (ledger.sequence() > 0) {
            services.store().rollbackCheck().sawEvent(market, ledger.sequence());
        }
        MarketEvent.Owned last = ledger.owner();
        String node = services.liveness().node();
        if (last != null
                && run.formerEpoch() > 0
                && last.epoch() > run.formerEpoch()
                && !last.node().equals(node)) {
            run.entity().tell(new Replaced(market, last.node()));
            return Effect().stop();
        }
        MarketEvent.Owned owned = new MarketEvent.Owned(last == null ? 1 : last.epoch() + 1, node, chooseClock(ledger));
        return Effect().persist(owned).thenRun((Ledger after) -> {
            clock = owned.clock();
            claimedMillis = System.currentTimeMillis();
            updateProgress(after, owned.clock());
            run.entity().tell(new Claimed(market, owned.epoch(), after.clock().closedMillis()));
            dispatch(after, owned);
            context.getSelf().tell(Step.WRITE);
        });
    }

    private ClockKind chooseClock(Ledger ledger) {
        if (services.hasFeed(market, Feed::drivesClock)) {
            return ClockKind.TICKS;
        }
        MarketEvent.Owned last = ledger.owner();
        if (last == null || !ledger.clock().isStarted() || last.clock() == policy.clock()) {
            return policy.clock();
        }
        // Switching an old log to the wall clock would irreversibly close every cut up to now.
        boolean tooFar = policy.clock() == ClockKind.WALL
                && System.currentTimeMillis() - ledger.clock().latestMillis() > policy.maxJumpMillis();
        if (policy.clockStated() && !tooFar) {
            return policy.clock();
        }
        LOG.info(
                "{} stays on --clock {}, the clock in its log; its latest time is {}",
                market,
                last.clock().code(),
                Millis.iso(ledger.clock().latestMillis()));
        return last.clock();
    }

    private Effect<MarketEvent, Ledger> write(Ledger ledger, ClockKind kind) {
        EventBuilder builder = new EventBuilder(market, policy, kind, ledger);
        builder.limitClosing(run.closeLimitMillis().getAsLong());
        if (!takeoverWritten) {
            takeoverWritten = true;
            if (run.feedInterrupted()) {
                builder.markFeedDown(claimedMillis);
            }
            Submit first = queued.peek();
            builder.closeByWallClock(first == null ? System.currentTimeMillis() : first.arrivedMillis());
            builder.applyStatedSettings();
        }
        while (!queued.isEmpty() && builder.size() < TICKS_PER_EVENT) {
            Submit submit = queued.element();
            try {
                Grid.Receipt receipt = builder.addBatch(submit.header(), submit.ticks(), submit.arrivedMillis());
                replies.add(new Reply(submit.replyTo(), Requests.Answer.of(receipt)));
            } catch (Refusal refusal) {
                // The refusal may depend on an earlier batch in this event, so it also waits for the write.
                replies.add(new Reply(submit.replyTo(), Requests.Answer.of(refusal)));
            } catch (RuntimeException bug) {
                // The ledger may hold half of the batch, so stop and recover from the database.
                LOG.error("{} failed to add a batch to its log", market, bug);
                queued.remove().replyTo().tell(Requests.Answer.of(Refusal.from(bug)));
                return Effect().stop();
            }
            queued.remove();
        }
        if (queued.isEmpty()) {
            builder.closeByWallClock(System.currentTimeMillis());
        }
        MarketEvent.Appended event = builder.finish();
        if (event == null) {
            afterWrite(ledger, kind);
            return Effect().none();
        }
        builtEvent = event;
        return Effect().persist(event).thenRun((Ledger after) -> {
            PipelineMeters.ticksTaken(services.grid().meters(), market)
                    .increment((double) (after.ticks() - run.progress().stored.ticks()));
            updateProgress(after, kind);
            dispatch(after, event);
            builder.logSettingsChanges();
            afterWrite(after, kind);
        });
    }

    /** Hands a stored event to the dispatcher. Update the progress first: the dispatcher reads its backlog from it. */
    private void dispatch(Ledger after, MarketEvent event) {
        services.store().rollbackCheck().sawEvent(market, after.sequence());
        run.dispatcher().tell(new CutDispatcher.Written(new Journal.Numbered(after.sequence(), event)));
        services.store().failedWrites().clear(writeName);
    }

    private void afterWrite(Ledger ledger, ClockKind kind) {
        replies.forEach(reply -> reply.to().tell(reply.answer()));
        replies.clear();
        if (!queued.isEmpty()) {
            context.getSelf().tell(Step.WRITE);
        } else if (kind == ClockKind.WALL && ledger.clock().isStarted()) {
            long nextMillis = ledger.clock().nextStepMillis();
            long minMillis = nextMillis > run.closeLimitMillis().getAsLong() ? FEED_POLL_MILLIS : 0;
            long waitMillis = nextMillis + policy.graceMillis() - System.currentTimeMillis();
            // Wait at most a second, in case the system clock is adjusted.
            timers.startSingleTimer(
                    Step.WRITE, Duration.ofMillis(Math.max(minMillis, Math.min(waitMillis, Millis.SECOND))));
        }
    }

    private void updateProgress(Ledger ledger, ClockKind kind) {
        long closedMillis = ledger.clock().closedMillis();
        run.progress().stored = new MarketProgress.Stored(
                ledger.entries(), ledger.ticks(), closedMillis, ledger.instrumentsLiveAt(closedMillis), kind);
    }
}

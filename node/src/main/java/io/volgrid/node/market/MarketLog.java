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
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts a market's ticks in one order, stores them in groups, and answers only after the write. Batches that come
 * during a write share the next one. Any failed write stops this actor; its entity starts another.
 */
final class MarketLog extends EventSourcedBehavior<MarketLog.Command, MarketEvent, Ledger> {
    private static final Logger LOG = LoggerFactory.getLogger(MarketLog.class);
    private static final int TICKS_PER_EVENT = 50_000;
    private static final int EVENTS_PER_SNAPSHOT = 500;

    sealed interface Command extends NoSerializationVerificationNeeded {}

    record Submit(BatchHeader header, List<Tick> ticks, long arrivedMillis, ActorRef<Requests.Answer> replyTo)
            implements Command {}

    record ReadMarks(Requests.GetMarks request) implements Command {}

    private enum Step implements Command {
        CLAIM,
        WRITE
    }

    /** What the log tells its entity. */
    sealed interface News extends ToMarket, NoSerializationVerificationNeeded {}

    record Owning(MarketId market, long epoch, long closedMillis) implements News {}

    record Replaced(MarketId market, String successor) implements News {}

    private record Reply(ActorRef<Requests.Answer> to, Requests.Answer answer) {}

    private final ActorContext<Command> context;
    private final TimerScheduler<Command> timers;
    private final MarketId market;
    private final MarketServices services;
    private final MarketPolicy policy;
    private final MarketProgress gauges;
    private final ActorRef<ToMarket> entity;
    private final ActorRef<CutDispatcher.Command> dispatcher;
    private final long formerEpoch;
    private final String writeName;
    private final long snapshotSequence;
    private final @Nullable MarketSettings checkedSettings;
    private final ArrayDeque<Submit> staged = new ArrayDeque<>();
    private final List<Reply> replies = new ArrayList<>();
    private @Nullable ClockKind clock;
    private @Nullable MarketEvent drafted;
    private boolean tookOver;

    /** When this actor became the owner, which is before any feed starts. */
    private long claimedMillis;

    private long eventsSinceSnapshot;
    private long entriesSinceSnapshot;

    /**
     * Recovers the ledger and claims the market.
     *
     * @param formerEpoch the last ownership that this entity held, or 0
     * @param checked the snapshot to recover from, and the settings that it may lack
     */
    static Behavior<Command> create(
            MarketId market,
            MarketServices services,
            MarketProgress gauges,
            ActorRef<ToMarket> entity,
            ActorRef<CutDispatcher.Command> dispatcher,
            long formerEpoch,
            RecoveryCheck.Result checked) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers ->
                new MarketLog(context, timers, market, services, gauges, entity, dispatcher, formerEpoch, checked)));
    }

    private MarketLog(
            ActorContext<Command> context,
            TimerScheduler<Command> timers,
            MarketId market,
            MarketServices services,
            MarketProgress gauges,
            ActorRef<ToMarket> entity,
            ActorRef<CutDispatcher.Command> dispatcher,
            long formerEpoch,
            RecoveryCheck.Result checked) {
        super(PersistenceId.ofUniqueId(Journal.persistenceId(market)));
        this.context = context;
        this.timers = timers;
        this.market = market;
        this.services = services;
        this.gauges = gauges;
        this.entity = entity;
        this.dispatcher = dispatcher;
        this.formerEpoch = formerEpoch;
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
                stage(submit);
            } else if (command instanceof ReadMarks read) {
                read.request()
                        .replyTo()
                        .tell(new Requests.Marks(
                                ledger.marksAfter(read.request().afterHash(), Requests.MARKS_PER_PAGE)));
            } else if (command == Step.CLAIM) {
                return claim(ledger);
            } else if (clock != null) {
                return write(ledger, clock);
            }
            return Effect().none();
        };
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // The very event that a draft has entered already.
    public EventHandler<Ledger, MarketEvent> eventHandler() {
        return (ledger, event) -> {
            if (event != drafted) {
                ledger.apply(event);
            }
            drafted = null;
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
                    staged.forEach(submit -> submit.replyTo().tell(unknown));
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

    private void stage(Submit submit) {
        if (gauges.backlogEntries() > policy.backlogTicks()) {
            submit.replyTo()
                    .tell(Requests.Answer.of(new Refusal(
                            Refusal.Kind.OVERLOADED,
                            market + " is over " + policy.backlogTicks() + " ticks behind in calculating")));
            return;
        }
        if (staged.isEmpty()) {
            context.getSelf().tell(Step.WRITE);
        }
        staged.add(submit);
    }

    private Effect<MarketEvent, Ledger> claim(Ledger ledger) {
        if (ledger.sequence() != lastSequenceNumber(context)) {
            throw new StoredFormatException("events of " + market + " are missing: " + ledger.sequence() + " of "
                    + lastSequenceNumber(context) + " were recovered");
        }
        if (ledger.lacksSettings() && checkedSettings != null) {
            ledger.restoreSettings(checkedSettings);
        }
        MarketEvent.Owned last = ledger.owner();
        String node = services.liveness().node();
        if (last != null
                && formerEpoch > 0
                && last.epoch() > formerEpoch
                && !last.node().equals(node)) {
            entity.tell(new Replaced(market, last.node()));
            return Effect().stop();
        }
        MarketEvent.Owned owned = new MarketEvent.Owned(last == null ? 1 : last.epoch() + 1, node, chooseClock(ledger));
        return Effect().persist(owned).thenRun((Ledger after) -> {
            clock = owned.clock();
            claimedMillis = System.currentTimeMillis();
            show(after, owned.clock());
            entity.tell(new Owning(market, owned.epoch(), after.clock().closedMillis()));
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
        // The wall clock would close every cut up to now, for good.
        boolean tooFar = policy.clock() == ClockKind.WALL
                && System.currentTimeMillis() - ledger.clock().latestMillis() > policy.maxJumpMillis();
        if (policy.clockStated() && !tooFar) {
            return policy.clock();
        }
        LOG.info(
                "{} stays on --clock {}, as in its log, which stands at {}",
                market,
                last.clock().code(),
                Millis.iso(ledger.clock().latestMillis()));
        return last.clock();
    }

    private Effect<MarketEvent, Ledger> write(Ledger ledger, ClockKind kind) {
        EventBuilder draft = new EventBuilder(market, policy, kind, ledger);
        if (!tookOver) {
            tookOver = true;
            if (services.hasFeed(market, Feed::reportsState)) {
                draft.markFeedDown(claimedMillis);
            }
            draft.closeByWallClock(
                    staged.isEmpty()
                            ? System.currentTimeMillis()
                            : staged.element().arrivedMillis());
            draft.applyStatedSettings();
        }
        while (!staged.isEmpty() && draft.size() < TICKS_PER_EVENT) {
            Submit submit = staged.element();
            try {
                replies.add(new Reply(
                        submit.replyTo(),
                        Requests.Answer.of(draft.take(submit.header(), submit.ticks(), submit.arrivedMillis()))));
            } catch (Refusal refusal) {
                // It may rest on an earlier batch of this group, so it too waits for the write.
                replies.add(new Reply(submit.replyTo(), Requests.Answer.of(refusal)));
            } catch (RuntimeException bug) {
                // The ledger may hold half of the batch, so the market starts again from the database.
                LOG.error("{} failed to take a batch", market, bug);
                staged.remove().replyTo().tell(Requests.Answer.of(Refusal.from(bug)));
                return Effect().stop();
            }
            staged.remove();
        }
        if (staged.isEmpty()) {
            draft.closeByWallClock(System.currentTimeMillis());
        }
        MarketEvent.Appended event = draft.finish();
        if (event == null) {
            afterWrite(ledger, kind);
            return Effect().none();
        }
        drafted = event;
        return Effect().persist(event).thenRun((Ledger after) -> {
            PipelineMeters.ticksTaken(services.grid().meters(), market)
                    .increment((double) (after.ticks() - gauges.stored.ticks()));
            show(after, kind);
            dispatch(after, event);
            draft.logSettingsChanges();
            afterWrite(after, kind);
        });
    }

    /** Hands a stored event to the dispatcher. Update the progress first: the dispatcher reads its backlog from it. */
    private void dispatch(Ledger after, MarketEvent event) {
        dispatcher.tell(new CutDispatcher.Written(new Journal.Numbered(after.sequence(), event)));
        services.store().failedWrites().clear(writeName);
    }

    private void afterWrite(Ledger ledger, ClockKind kind) {
        replies.forEach(reply -> reply.to().tell(reply.answer()));
        replies.clear();
        if (!staged.isEmpty()) {
            context.getSelf().tell(Step.WRITE);
        } else if (kind == ClockKind.WALL && ledger.clock().isStarted()) {
            long waitMillis = ledger.clock().nextStepMillis() + policy.graceMillis() - System.currentTimeMillis();
            // At most a second at a time, in case the machine's clock is set.
            timers.startSingleTimer(Step.WRITE, Duration.ofMillis(Math.max(0, Math.min(waitMillis, Millis.SECOND))));
        }
    }

    private void show(Ledger ledger, ClockKind kind) {
        long closedMillis = ledger.clock().closedMillis();
        gauges.stored = new MarketProgress.Stored(
                ledger.entries(), ledger.ticks(), closedMillis, ledger.instrumentsLiveAt(closedMillis), kind);
    }
}

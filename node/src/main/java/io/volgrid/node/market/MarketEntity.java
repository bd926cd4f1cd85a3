package io.volgrid.node.market;

import akka.actor.NoSerializationVerificationNeeded;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.ChildFailed;
import akka.actor.typed.PostStop;
import akka.actor.typed.Terminated;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.TimerScheduler;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.dispatch.CutDispatcher;
import io.volgrid.node.faults.Backoff;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.ledger.BatchHeader;
import io.volgrid.node.ledger.MarketProgress;
import io.volgrid.node.ledger.RecoveryCheck;
import io.volgrid.node.store.StoreException;
import io.volgrid.protocol.cluster.ToMarket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sharded Market entity. It joins the parts of batches, and runs a {@link MarketLog}, a {@link CutDispatcher} and,
 * once the log has claimed the market, the feeds. If any of them fails, the log and the dispatcher restart from the
 * database, with backoff. If another node has claimed the market, this entity stays idle while that node is alive.
 */
public final class MarketEntity {
    private static final Logger LOG = LoggerFactory.getLogger(MarketEntity.class);
    private static final Duration RESTART_PAUSE = Duration.ofMillis(250);

    private sealed interface Internal extends ToMarket, NoSerializationVerificationNeeded {}

    private record Start(MarketId market) implements Internal {}

    private record Checked(MarketId market, RecoveryCheck.Result result) implements Internal {}

    private record CheckFailed(MarketId market, Throwable cause) implements Internal {}

    private record FeedFailed(MarketId market) implements Internal {}

    private final ActorContext<ToMarket> context;
    private final TimerScheduler<ToMarket> timers;
    private final MarketId market;
    private final MarketServices services;
    private final Uploads uploads = new Uploads();
    private final MarketFeeds feeds;
    private final List<Requests.GetStatus> waitingForStatus = new ArrayList<>();
    private final List<MarketLog.Command> waitingForLog = new ArrayList<>();
    private final Backoff backoff = new Backoff();
    private final FaultLog faults;
    private final String writeName;
    private boolean checking;

    /** True from the log's claim of the market until the next failure or restart. */
    private boolean isOwner;

    /** Why the market last failed; null once it has started again. */
    private @Nullable String error;

    private MarketProgress progress = new MarketProgress(Tick.Feed.State.LIVE);
    private @Nullable ActorRef<MarketLog.Command> log;
    private @Nullable ActorRef<CutDispatcher.Command> dispatcher;
    private @Nullable String successor;
    private long replacedNanos;
    private long epoch;

    public static Behavior<ToMarket> create(MarketId market, MarketServices services) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> {
            MarketEntity entity = new MarketEntity(context, timers, market, services);
            entity.start();
            return Behaviors.receive(ToMarket.class)
                    .onAnyMessage(entity::receive)
                    .onSignal(Terminated.class, entity::onChildStopped)
                    .onSignal(PostStop.class, signal -> {
                        entity.feeds.stop();
                        services.store().failedWrites().clear(entity.writeName);
                        return Behaviors.same();
                    })
                    .build();
        }));
    }

    private MarketEntity(
            ActorContext<ToMarket> context, TimerScheduler<ToMarket> timers, MarketId market, MarketServices services) {
        this.context = context;
        this.timers = timers;
        this.market = market;
        this.services = services;
        feeds = new MarketFeeds(market, services);
        faults = new FaultLog(LOG, "run " + market);
        writeName = MarketLog.writeName(market);
    }

    private Behavior<ToMarket> receive(ToMarket message) {
        if (message instanceof ToMarket.Progress report && dispatcher != null) {
            dispatcher.tell(new CutDispatcher.Reported(report));
        } else if (message instanceof MarketLog.Claimed claimed && log != null && !isOwner) {
            onClaimed(claimed);
        } else if (message instanceof MarketLog.Replaced replaced) {
            onReplaced(replaced.successor());
        } else if (message instanceof Requests.Append append) {
            append(append);
        } else if (message instanceof Requests.GetMarks request) {
            tellLog(new MarketLog.ReadMarks(request.afterHash(), request.replyTo()));
        } else if (message instanceof Requests.GetStatus request && (isStarted() || error != null)) {
            waitingForStatus.add(request);
            answerStatus();
        } else if (message instanceof ToMarket.Wake) {
            onWake();
        } else if (message instanceof Start) {
            start();
        } else if (message instanceof Checked checked) {
            startLog(checked.result());
        } else if (message instanceof CheckFailed failed) {
            fail(faults.failed(failed.cause()));
        } else if (message instanceof FeedFailed) {
            feeds.stop();
            if (log != null) {
                restart(backoff.failed());
            }
        } else if (message instanceof Requests.Stop) {
            return Behaviors.stopped();
        }
        return Behaviors.same();
    }

    private void start() {
        if (successor != null && services.liveness().isKnownDead(successor, replacedNanos)) {
            successor = null;
            epoch = 0;
        }
        if (successor != null || services.liveness().whyUnwritable().isPresent()) {
            timers.startSingleTimer(new Start(market), RESTART_PAUSE);
            return;
        }
        checking = true;
        context.pipeToSelf(
                CompletableFuture.supplyAsync(
                        () -> RecoveryCheck.read(services.store(), market), services.background()),
                (result, failure) -> failure == null ? new Checked(market, result) : new CheckFailed(market, failure));
    }

    private void startLog(RecoveryCheck.Result checked) {
        checking = false;
        feeds.stopUnlessBuffering();
        progress = new MarketProgress(
                services.hasFeed(market, Feed::reportsState) ? Tick.Feed.State.SYNCING : Tick.Feed.State.LIVE);
        dispatcher = context.spawnAnonymous(CutDispatcher.create(market, services.forDispatcher(), progress));
        context.watch(dispatcher);
        MarketLog.Run run = new MarketLog.Run(
                context.getSelf(), dispatcher, progress, epoch, feeds.isInterrupted(), feeds::closeLimitMillis);
        log = context.spawnAnonymous(MarketLog.create(market, services, run, checked));
        context.watch(log);
        waitingForLog.forEach(log::tell);
        waitingForLog.clear();
    }

    private boolean isStarted() {
        return checking || log != null;
    }

    private void tellLog(MarketLog.Command command) {
        if (log != null) {
            log.tell(command);
        } else if (checking) {
            waitingForLog.add(command);
        }
    }

    private void onWake() {
        uploads.dropAbandoned(System.currentTimeMillis());
        if (isOwner && backoff.isQuiet()) {
            faults.succeeded();
        }
    }

    private void onReplaced(String newOwner) {
        LOG.warn("{} is now owned by {}, so this node stops publishing it", market, newOwner);
        feeds.stop();
        successor = newOwner;
        replacedNanos = System.nanoTime();
        services.store().failedWrites().clear(writeName);
    }

    private void onClaimed(MarketLog.Claimed claimed) {
        isOwner = true;
        epoch = claimed.epoch();
        error = null;
        startFeeds(claimed);
        answerStatus();
    }

    private void startFeeds(MarketLog.Claimed claimed) {
        ActorRef<ToMarket> self = context.getSelf();
        try {
            feeds.start(context.getSystem(), claimed.closedMillis(), () -> self.tell(new FeedFailed(market)));
        } catch (RuntimeException e) {
            fail(faults.failed(e));
        }
    }

    private void append(Requests.Append part) {
        long nowMillis = System.currentTimeMillis();
        BatchHeader header = part.header();
        if (header == null) {
            uploads.add(part, nowMillis);
            return;
        }
        Optional<List<Tick>> ticks = uploads.finish(part);
        if (!isStarted()) {
            part.replyTo().tell(Requests.Answer.unavailable(whyStopped()));
        } else if (ticks.isEmpty()) {
            part.replyTo().tell(Requests.Answer.unavailable("a part of the batch was lost between nodes"));
        } else {
            tellLog(new MarketLog.Submit(header, ticks.get(), nowMillis, part.replyTo()));
        }
    }

    private String whyStopped() {
        if (successor != null) {
            return market + " is owned by " + successor;
        }
        return services.liveness().whyUnwritable().orElse(error != null ? error : market + " is restarting");
    }

    private void answerStatus() {
        if (isOwner || error != null) {
            Requests.Status status = new Requests.Status(
                    progress.status(market, services.liveness().address(), error), !isOwner);
            waitingForStatus.forEach(request -> request.replyTo().tell(status));
            waitingForStatus.clear();
        }
    }

    private Behavior<ToMarket> onChildStopped(Terminated signal) {
        if (!(signal instanceof ChildFailed failed)) {
            restart(RESTART_PAUSE);
            return Behaviors.same();
        }
        StoreException refused = StoreException.from(failed.cause()).orElse(null);
        if (refused == null) {
            fail(faults.failed(failed.cause()));
        } else if (refused.isDuplicateKey()) {
            // Another node has claimed the market. The next start detects that.
            restart(RESTART_PAUSE);
        } else {
            String cause = String.valueOf(refused.getMessage());
            services.store().failedWrites().failed(writeName, cause);
            fail(cause);
        }
        return Behaviors.same();
    }

    private void fail(String cause) {
        error = cause;
        checking = false;
        for (MarketLog.Command waiting : waitingForLog) {
            if (waiting instanceof MarketLog.Submit submit) {
                submit.replyTo().tell(Requests.Answer.unavailable(cause));
            }
        }
        waitingForLog.clear();
        isOwner = false;
        answerStatus();
        restart(backoff.failed());
    }

    private void restart(Duration pause) {
        feeds.stopUnlessBuffering();
        for (ActorRef<Void> child : context.getChildren()) {
            context.unwatch(child);
            context.stop(child);
        }
        log = null;
        dispatcher = null;
        isOwner = false;
        waitingForStatus.clear();
        timers.startSingleTimer(new Start(market), pause);
    }
}

package io.volgrid.node.market;

import akka.actor.NoSerializationVerificationNeeded;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.TimerScheduler;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.cluster.Liveness;
import io.volgrid.node.feed.Feed;
import io.volgrid.protocol.cluster.ToMarket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sharded Market. It runs the log, and once that has won the market, the conductor and the feeds. If any of them
 * fails, all start again from the database. An entity that finds itself replaced stays down while its successor lives.
 */
public final class MarketEntity {
    private static final Logger LOG = LoggerFactory.getLogger(MarketEntity.class);
    private static final Duration RESTART_PAUSE = Duration.ofMillis(250);

    private sealed interface Internal extends ToMarket, NoSerializationVerificationNeeded {}

    private record Start(MarketId market) implements Internal {}

    private record Ended(MarketId market) implements Internal {}

    private final ActorContext<ToMarket> context;
    private final TimerScheduler<ToMarket> timers;
    private final MarketId market;
    private final MarketServices services;
    private final Uploads uploads = new Uploads();
    private final List<RunningFeed> feeds = new ArrayList<>();
    private final List<Requests.GetStatus> waitingForStatus = new ArrayList<>();
    private Gauges gauges = new Gauges(Tick.Feed.State.LIVE);
    private @Nullable ActorRef<MarketLog.Command> log;
    private @Nullable ActorRef<Conductor.Command> conductor;
    private @Nullable String successor;
    private long replacedNanos;
    private long epoch;

    public static Behavior<ToMarket> create(MarketId market, MarketServices services) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> {
            MarketEntity entity = new MarketEntity(context, timers, market, services);
            entity.start();
            return Behaviors.receive(ToMarket.class)
                    .onAnyMessage(entity::receive)
                    .onSignal(PostStop.class, signal -> {
                        entity.stopFeeds();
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
    }

    private Behavior<ToMarket> receive(ToMarket message) {
        if (message instanceof ToMarket.Progress progress) {
            tellConductor(new Conductor.Heard(progress));
        } else if (message instanceof MarketLog.News news) {
            hear(news);
        } else if (message instanceof Requests.Append append) {
            append(append);
        } else if (message instanceof Requests.GetMarks request && log != null) {
            log.tell(new MarketLog.ReadMarks(request));
        } else if (message instanceof Requests.GetStatus request && log != null) {
            waitingForStatus.add(request);
            answerStatus();
        } else if (message instanceof ToMarket.Wake) {
            uploads.dropAbandoned(System.currentTimeMillis());
        } else if (message instanceof Start) {
            start();
        } else if (message instanceof Ended) {
            restart();
        } else if (message instanceof Requests.Stop) {
            return Behaviors.stopped();
        }
        return Behaviors.same();
    }

    private void start() {
        Liveness liveness = services.liveness();
        if (successor != null && liveness.isKnownDead(successor, replacedNanos)) {
            successor = null;
            epoch = 0;
        }
        if (successor != null || liveness.trouble().isPresent()) {
            timers.startSingleTimer(new Start(market), RESTART_PAUSE);
            return;
        }
        gauges = new Gauges(
                services.hasFeed(market, Feed::reportsState) ? Tick.Feed.State.SYNCING : Tick.Feed.State.LIVE);
        log = context.spawnAnonymous(MarketLog.create(market, services, gauges, context.getSelf(), epoch));
        context.watchWith(log, new Ended(market));
    }

    private void hear(MarketLog.News news) {
        if (news instanceof MarketLog.Written written) {
            tellConductor(new Conductor.Written(written.event()));
        } else if (news instanceof MarketLog.Replaced replaced) {
            LOG.warn("{} is now owned by {}, so this node stops publishing it", market, replaced.successor());
            successor = replaced.successor();
            replacedNanos = System.nanoTime();
        } else if (news instanceof MarketLog.Owning owning && log != null && conductor == null) {
            epoch = owning.epoch();
            conductor = context.spawnAnonymous(Conductor.create(market, services, gauges, epoch));
            context.watchWith(conductor, new Ended(market));
            services.feeds().stream()
                    .filter(feed -> feed.serves(market))
                    .forEach(feed -> feeds.add(RunningFeed.start(
                            feed, market, services.grid(), context.getSystem(), owning.closedMillis())));
            answerStatus();
        }
    }

    private void append(Requests.Append part) {
        long nowMillis = System.currentTimeMillis();
        Requests.Header header = part.header();
        if (header == null) {
            uploads.add(part, nowMillis);
            return;
        }
        Optional<List<Tick>> ticks = uploads.finish(part);
        if (log == null) {
            part.replyTo()
                    .tell(Requests.Answer.unavailable(
                            successor != null
                                    ? market + " is owned by " + successor
                                    : services.liveness().trouble().orElse(market + " is restarting")));
        } else if (ticks.isEmpty()) {
            part.replyTo().tell(Requests.Answer.unavailable("a part of the batch was lost between nodes"));
        } else {
            log.tell(new MarketLog.Submit(header, ticks.get(), nowMillis, part.replyTo()));
        }
    }

    private void answerStatus() {
        if (conductor != null) {
            Requests.Status status = new Requests.Status(
                    gauges.status(market, services.liveness().address()));
            waitingForStatus.forEach(request -> request.replyTo().tell(status));
            waitingForStatus.clear();
        }
    }

    private void tellConductor(Conductor.Command command) {
        if (conductor != null) {
            conductor.tell(command);
        }
    }

    private void restart() {
        stopFeeds();
        for (ActorRef<Void> child : context.getChildren()) {
            context.unwatch(child);
            context.stop(child);
        }
        log = null;
        conductor = null;
        waitingForStatus.clear();
        timers.startSingleTimer(new Start(market), RESTART_PAUSE);
    }

    private void stopFeeds() {
        feeds.forEach(RunningFeed::stop);
        feeds.clear();
    }
}

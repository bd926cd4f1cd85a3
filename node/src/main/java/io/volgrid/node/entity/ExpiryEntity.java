package io.volgrid.node.entity;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.state.ExpiryCut;
import io.volgrid.calculators.state.ExpiryState;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.Stamp;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToIndex;
import io.volgrid.protocol.cluster.ToMarket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Waits at each cut for its changed instruments, then calculates the terms that the indices asked for. */
public final class ExpiryEntity {
    /** The messages received so far for one cut. */
    private static final class OpenCut {
        private final Map<Integer, List<ToExpiry.Priced>> seeds = new HashMap<>();
        private final Map<String, ToExpiry.Priced> reports = new HashMap<>();
        private ToExpiry.@Nullable Task task;
    }

    private final EntitySender sender;
    private final FailureListener onFailure;
    private final NavigableMap<Long, OpenCut> open = new TreeMap<>();

    /** The messages sent for each cut, kept until it is confirmed in case they must be resent. */
    private final NavigableMap<Long, List<ClusterMessage.Addressed>> answers = new TreeMap<>();

    private long generation;
    private ExpiryState state;
    private long closedMillis = Millis.NEVER;

    private ExpiryEntity(EntitySender sender, FailureListener onFailure) {
        this.sender = sender;
        this.onFailure = onFailure;
        state = new ExpiryState(Map.of(), onFailure);
    }

    public static Behavior<ToExpiry> create(EntitySender sender, FailureListener onFailure) {
        return Behaviors.setup(context -> {
            ExpiryEntity entity = new ExpiryEntity(sender, onFailure);
            return Behaviors.receiveMessage(message -> {
                if (message instanceof ToExpiry.Reports bundle) {
                    bundle.reports().forEach(entity::receive);
                } else if (message instanceof ToExpiry.ForCut forCut) {
                    entity.receive(forCut);
                } else {
                    return Behaviors.stopped();
                }
                return Behaviors.same();
            });
        });
    }

    private void receive(ToExpiry.ForCut message) {
        Stamp stamp = message.stamp();
        if (stamp.generation() < generation) {
            return;
        }
        if (stamp.generation() > generation) {
            generation = stamp.generation();
            closedMillis = Millis.NEVER;
            open.clear();
            answers.clear();
        }
        if (stamp.cutMillis() <= closedMillis) {
            if (message instanceof ToExpiry.Task) {
                answers.getOrDefault(stamp.cutMillis(), List.of()).forEach(sender::send);
            }
            return;
        }
        OpenCut openCut = open.computeIfAbsent(stamp.cutMillis(), cut -> new OpenCut());
        if (message instanceof ToExpiry.Report report) {
            openCut.reports.put(report.priced().instrument().name(), report.priced());
        } else if (message instanceof ToExpiry.Seed seed) {
            openCut.seeds.put(seed.part(), seed.prices());
        } else if (message instanceof ToExpiry.Task task) {
            openCut.task = task;
            answers.headMap(stamp.confirmedMillis(), true).clear();
            if (task.previousMillis() != closedMillis && task.previousMillis() <= stamp.confirmedMillis()) {
                sender.send(new ToMarket.StateLost(stamp.market(), generation));
            }
        }
        closeCompleteCuts();
    }

    private void closeCompleteCuts() {
        while (!open.isEmpty()) {
            OpenCut first = open.firstEntry().getValue();
            ToExpiry.Task task = first.task;
            if (task == null
                    || task.previousMillis() != closedMillis
                    || first.seeds.size() < task.seeds()
                    || first.reports.size() < task.reports()) {
                return;
            }
            open.pollFirstEntry();
            close(task, first);
        }
    }

    private void close(ToExpiry.Task task, OpenCut inputs) {
        if (task.memories() != null) {
            state = new ExpiryState(task.memories(), onFailure);
        }
        inputs.seeds.values().forEach(part -> part.forEach(this::report));
        inputs.reports.values().forEach(this::report);
        MarketId market = task.stamp().market();
        closedMillis = task.stamp().cutMillis();
        ExpiryState.Terms terms = state.close(task.cut());
        List<ClusterMessage.Addressed> sent = new ArrayList<>();
        for (ExpiryCut.Request request : task.cut().requests()) {
            if (request.wantsTerm()) {
                TermResult result = terms.term(request.index(), request.spec());
                sent.add(new ToIndex.TermReady(market, request.index(), closedMillis, task.expiryMillis(), result));
            }
        }
        sent.add(new ToMarket.ExpiryClosed(market, generation, task.expiryMillis(), closedMillis));
        answers.put(closedMillis, sent);
        sent.forEach(sender::send);
    }

    private void report(ToExpiry.Priced priced) {
        state.report(priced.instrument(), priced.prices());
    }
}

package io.volgrid.node.entity;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Adapter;
import akka.actor.typed.javadsl.Behaviors;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.protocol.cluster.Stamp;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToInstrument;
import io.volgrid.protocol.cluster.ToMarket;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Applies one instrument's ticks, cut by cut, and reports its prices to its expiry. */
public final class InstrumentEntity {
    private static final Comparator<ToInstrument.Update> IN_ORDER = Comparator.<ToInstrument.Update>comparingLong(
                    update -> update.stamp().cutMillis())
            .thenComparingInt(ToInstrument.Update::part);

    private record Reported(long cutMillis, Prices prices) {}

    private final EntitySender sender;

    /** The prices reported at each cut, kept until it is confirmed in case they must be resent. */
    private final ArrayDeque<Reported> reported = new ArrayDeque<>(2);

    /** Updates that arrived after a gap, earliest first. Keeping them means that only the lost one must be resent. */
    private final NavigableSet<ToInstrument.Update> early = new TreeSet<>(IN_ORDER);

    private long generation;
    private @Nullable InstrumentState state;
    private long closedMillis = Millis.NEVER;
    private long partialMillis = Millis.NEVER;
    private int nextPart;

    private InstrumentEntity(EntitySender sender) {
        this.sender = sender;
    }

    public static Behavior<ToInstrument> create(EntitySender sender) {
        return Behaviors.setup(context -> {
            InstrumentEntity entity = new InstrumentEntity(sender);
            return Behaviors.receiveMessage(message -> {
                if (!(message instanceof ToInstrument.Update update)) {
                    return Behaviors.stopped();
                }
                entity.receive(update);
                return Behaviors.same();
            });
        });
    }

    /** Unpacks bundles. It passes each message to its parent, the shard that also hosts the bundle's instruments. */
    public static Behavior<ToInstrument> relay() {
        return Behaviors.setup(context -> {
            ActorRef<ToInstrument> shard =
                    Adapter.toTyped(Adapter.toClassic(context).parent());
            return Behaviors.receiveMessage(bundle -> {
                ((ToInstrument.Bundle) bundle).messages().forEach(shard::tell);
                return Behaviors.same();
            });
        });
    }

    private void receive(ToInstrument.Update update) {
        Stamp stamp = update.stamp();
        if (stamp.generation() < generation) {
            return;
        }
        if (stamp.generation() > generation) {
            generation = stamp.generation();
            state = null;
            closedMillis = Millis.NEVER;
            partialMillis = Millis.NEVER;
            nextPart = 0;
            reported.clear();
            early.clear();
        }
        while (!reported.isEmpty() && reported.element().cutMillis() <= stamp.confirmedMillis()) {
            reported.remove();
        }
        if (state == null && update.base() != null) {
            state = new InstrumentState(update.base());
        }
        if (stamp.cutMillis() <= closedMillis) {
            reportAgain(update);
        } else if (state != null && isNext(update)) {
            apply(state, update);
            applyEarly(state);
        } else if (update.previousMillis() != closedMillis && update.previousMillis() <= stamp.confirmedMillis()) {
            sender.send(new ToMarket.StateLost(stamp.market(), generation));
        } else if (isAhead(update)) {
            early.add(update);
        }
    }

    private void applyEarly(InstrumentState instrument) {
        while (!early.isEmpty()) {
            ToInstrument.Update first = early.first();
            if (isNext(first)) {
                apply(instrument, first);
            } else if (isAhead(first)) {
                return;
            }
            early.remove(first);
        }
    }

    private boolean isAhead(ToInstrument.Update update) {
        long cutMillis = update.stamp().cutMillis();
        return cutMillis > closedMillis && (cutMillis != partialMillis || update.part() > nextPart);
    }

    private boolean isNext(ToInstrument.Update update) {
        return update.previousMillis() == closedMillis
                && update.part() == nextPart
                && (nextPart == 0 || update.stamp().cutMillis() == partialMillis);
    }

    private void apply(InstrumentState instrument, ToInstrument.Update update) {
        for (Tick tick : update.ticks().ticks()) {
            instrument.apply(update.change().instrument().kind(), Objects.requireNonNull(tick.priced()));
        }
        partialMillis = update.stamp().cutMillis();
        nextPart = (nextPart + 1) % update.parts();
        if (nextPart == 0) {
            closedMillis = partialMillis;
            Prices prices = instrument.prices();
            reported.add(new Reported(closedMillis, prices));
            report(update, prices);
        }
    }

    private void reportAgain(ToInstrument.Update update) {
        for (Reported earlier : reported) {
            if (earlier.cutMillis() == update.stamp().cutMillis() && update.part() == 0) {
                report(update, earlier.prices());
            }
        }
    }

    private void report(ToInstrument.Update update, Prices prices) {
        ToExpiry.Priced priced = new ToExpiry.Priced(update.change().instrument(), prices);
        for (long expiryMillis : update.change().expiries()) {
            sender.send(new ToExpiry.Report(update.stamp(), expiryMillis, priced));
        }
    }
}

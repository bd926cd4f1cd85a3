package io.volgrid.node.entity;

import akka.actor.typed.Behavior;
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
import org.jspecify.annotations.Nullable;

/** Applies one instrument's ticks, cut by cut, and reports its prices to its expiry. */
public final class InstrumentEntity {
    private record Reported(long cutMillis, Prices prices) {}

    private final Post post;

    /** Kept until their cuts are confirmed, in case a report was lost. */
    private final ArrayDeque<Reported> reported = new ArrayDeque<>(2);

    private long generation;
    private @Nullable InstrumentState state;
    private long closedMillis = Millis.NEVER;
    private long partialMillis = Millis.NEVER;
    private int nextPart;

    private InstrumentEntity(Post post) {
        this.post = post;
    }

    public static Behavior<ToInstrument> create(Post post) {
        return Behaviors.setup(context -> {
            InstrumentEntity entity = new InstrumentEntity(post);
            return Behaviors.receiveMessage(message -> {
                if (!(message instanceof ToInstrument.Update update)) {
                    return Behaviors.stopped();
                }
                entity.receive(update);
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
            nextPart = 0;
            reported.clear();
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
        } else if (update.previousMillis() != closedMillis && update.previousMillis() <= stamp.confirmedMillis()) {
            post.send(new ToMarket.StateLost(stamp.market(), generation));
        }
    }

    private boolean isNext(ToInstrument.Update update) {
        return update.previousMillis() == closedMillis
                && update.part() == nextPart
                && (nextPart == 0 || update.stamp().cutMillis() == partialMillis);
    }

    private void apply(InstrumentState instrument, ToInstrument.Update update) {
        for (Tick tick : update.ticks().ticks()) {
            instrument.apply(update.change().instrument().kind(), (Tick.OnInstrument) tick);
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
            post.send(new ToExpiry.Report(update.stamp(), expiryMillis, priced));
        }
    }
}

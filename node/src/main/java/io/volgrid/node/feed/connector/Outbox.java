package io.volgrid.node.feed.connector;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.protocol.Retiming;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A connector's ticks on their way to the store, one batch at a time.
 *
 * <p>Ticks keep the venue's times as far as they can, but never go back: a snapshot bears the time of its book's last
 * change, and would otherwise fall into a cut before the {@code syncing} tick that empties the books. When the ticks
 * are the clock, the machine's time is never used, so a recording can be served as it is.
 */
public final class Outbox {
    private static final int BATCH_TICKS = 5_000;

    private final FeedPort port;
    private final ArrayDeque<Tick> waiting = new ArrayDeque<>();

    /** Ticks of our own, held until a first time is known. */
    private final List<Tick> untimed = new ArrayList<>();

    private @Nullable CompletableFuture<Void> sending;
    private List<Tick> batch = List.of();
    private Tick.Feed.@Nullable State state;
    private boolean wallClock;
    private long latestMillis;
    private long storedMillis;

    public Outbox(FeedPort port) {
        this.port = port;
        storedMillis = port.closedMillis() == Millis.NEVER ? Millis.NEVER : port.closedMillis() + 1;
        latestMillis = storedMillis;
    }

    /** Comes before any tick. Books from an earlier connector are down from the first cut that is still open. */
    public void start(boolean onWallClock) {
        wallClock = onWallClock;
        if (latestMillis == Millis.NEVER) {
            addState(Tick.Feed.State.SYNCING);
        } else {
            state = Tick.Feed.State.DOWN;
            add(new Tick.Feed(latestMillis, state));
        }
    }

    public void addState(Tick.Feed.State next) {
        if (next != state) {
            state = next;
            // Nothing was live yet, so the last state says it all, however long the venue stays away.
            untimed.clear();
            addUntimed(new Tick.Feed(0, next));
        }
    }

    /** Adds a tick for which the venue gave no time. */
    public void addUntimed(Tick tick) {
        if (wallClock) {
            add(Retiming.at(System.currentTimeMillis(), tick));
        } else if (latestMillis == Millis.NEVER) {
            untimed.add(tick);
        } else {
            add(Retiming.at(latestMillis, tick));
        }
    }

    public void add(Tick tick) {
        long timeMillis = tick.timeMillis();
        if (wallClock) {
            long nowMillis = System.currentTimeMillis();
            timeMillis = Math.max(nowMillis - Millis.MINUTE, Math.min(timeMillis, nowMillis));
        }
        latestMillis = Math.max(latestMillis, timeMillis);
        untimed.forEach(held -> waiting.add(Retiming.at(latestMillis, held)));
        untimed.clear();
        waiting.add(tick.timeMillis() == latestMillis ? tick : Retiming.at(latestMillis, tick));
    }

    public int size() {
        return waiting.size() + batch.size();
    }

    /** Sends the next batch if the last is stored. If that was refused, drops all that builds on it and says why. */
    public @Nullable String flush() {
        if (sending != null) {
            if (!sending.isDone()) {
                return null;
            }
            Throwable failure = sending.handle((stored, thrown) -> thrown).join();
            List<Tick> sent = batch;
            sending = null;
            batch = List.of();
            if (failure != null) {
                return onRefused(sent, failure);
            }
            storedMillis = sent.get(sent.size() - 1).timeMillis();
        }
        if (!waiting.isEmpty()) {
            batch = Stream.generate(waiting::remove)
                    .limit(Math.min(BATCH_TICKS, waiting.size()))
                    .toList();
            sending = port.send(batch).toCompletableFuture();
        }
        return null;
    }

    private String onRefused(List<Tick> sent, Throwable failure) {
        boolean onlyDown = waiting.isEmpty() && sent.size() == 1 && state == Tick.Feed.State.DOWN;
        waiting.clear();
        latestMillis = storedMillis;
        // A refused "down" is tried again with the next connection, not at every turn.
        state = null;
        if (!onlyDown) {
            addState(Tick.Feed.State.DOWN);
        }
        return String.valueOf(Refusal.from(failure).getMessage());
    }
}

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
 * Queues a connector's ticks, and sends them to the market one batch at a time.
 *
 * <p>Ticks keep the venue's times where possible, but times never decrease. A snapshot carries the time of its book's
 * last change, so it could otherwise land in a cut before the {@code syncing} tick that empties the books. On the ticks
 * clock the system time is never used, so a recording can be played unchanged.
 */
public final class Outbox {
    private static final int BATCH_TICKS = 5_000;

    private final FeedPort port;
    private final ArrayDeque<Tick> queue = new ArrayDeque<>();

    /** Ticks without a venue time, held until the first timed tick arrives. */
    private final List<Tick> untimed = new ArrayList<>();

    private @Nullable CompletableFuture<Void> sending;
    private List<Tick> batch = List.of();
    private Tick.Feed.@Nullable State state;
    private boolean wallClock;
    private long latestMillis;
    private long storedMillis;

    /** Once the batch is stored, so is everything that was received up to this time. */
    private long batchThroughMillis;

    Outbox(FeedPort port) {
        this.port = port;
        storedMillis = port.closedMillis() == Millis.NEVER ? Millis.NEVER : port.closedMillis() + 1;
        latestMillis = storedMillis;
    }

    /** Call before adding ticks. If the market has closed cuts, logs {@code down} from its first open cut. */
    void start(boolean onWallClock) {
        wallClock = onWallClock;
        if (latestMillis == Millis.NEVER) {
            addState(Tick.Feed.State.SYNCING);
        } else {
            state = Tick.Feed.State.DOWN;
            add(new Tick.Feed(latestMillis, state));
        }
    }

    /** Adds a {@code feed} tick if the state has changed. */
    public void addState(Tick.Feed.State next) {
        if (next != state) {
            state = next;
            // Nothing has been live yet, so keep only the latest state. This bounds the list during an outage.
            untimed.clear();
            addUntimed(new Tick.Feed(0, next));
        }
    }

    /** Adds a tick for which the venue gave no time. The tick's own time is ignored. */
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
        untimed.forEach(held -> queue.add(Retiming.at(latestMillis, held)));
        untimed.clear();
        queue.add(tick.timeMillis() == latestMillis ? tick : Retiming.at(latestMillis, tick));
    }

    int size() {
        return queue.size() + batch.size();
    }

    /** Sends the next batch once the last is stored. If that was refused, clears the queue and returns the cause. */
    @Nullable
    String flush() {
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
            port.storedThrough(batchThroughMillis);
        }
        long nowMillis = System.currentTimeMillis();
        if (queue.isEmpty()) {
            port.storedThrough(nowMillis);
            return null;
        }
        batch = Stream.generate(queue::remove)
                .limit(Math.min(BATCH_TICKS, queue.size()))
                .toList();
        batchThroughMillis =
                queue.isEmpty() || !wallClock ? nowMillis : queue.element().timeMillis();
        sending = port.send(batch).toCompletableFuture();
        return null;
    }

    private String onRefused(List<Tick> sent, Throwable failure) {
        boolean onlyDown = queue.isEmpty() && sent.size() == 1 && state == Tick.Feed.State.DOWN;
        queue.clear();
        latestMillis = storedMillis;
        // Retry a refused "down" with the next connection, not at every poll.
        state = null;
        if (!onlyDown) {
            addState(Tick.Feed.State.DOWN);
        }
        return String.valueOf(Refusal.from(failure).getMessage());
    }
}

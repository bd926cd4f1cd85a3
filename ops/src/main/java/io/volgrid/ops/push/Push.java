package io.volgrid.ops.push;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.push.PushPlan.Stored;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.PushMarkText;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Runs a push: checks the files in full, sends the ticks that the markets lack, and waits for the values. */
final class Push {
    private static final int MAX_BATCH_TICKS = 10_000;
    private static final int MAX_BATCH_BYTES = 2 << 20;
    private static final int MAX_CONFLICTS = 10;
    private static final long CONFLICT_PAUSE_MILLIS = 500;
    private static final long POLL_MILLIS = 100;

    /** The wait for values ends if no market publishes a new one for this long. */
    private static final Duration STALL_TIMEOUT = Duration.ofSeconds(30);

    private final TickSource source;
    private final ClusterClient client;
    private final boolean asNew;
    private final AtomicLong storedTicks = new AtomicLong();
    private Transfer.Size size;

    /** How many of the files' ticks this push added, and how many were stored already. */
    record Outcome(Set<MarketId> markets, long newTicks, long oldTicks) {}

    /** With {@code asNew}, a file that begins like a pushed one and then differs is treated as a new file. */
    Push(TickSource source, ClusterClient client, Limits limits, boolean asNew) {
        this.source = source;
        this.client = client;
        this.asNew = asNew;
        size = new Transfer.Size(
                Math.min(MAX_BATCH_TICKS, limits.batchTicks()), Math.min(MAX_BATCH_BYTES, limits.batchBytes()));
    }

    /** Returns once every tick is stored. Plans again after a push-mark conflict or a batch that is too large. */
    Outcome run(Consumer<String> warnings) {
        int conflicts = 0;
        for (boolean isFirst = true; ; isFirst = false) {
            PushPlan plan = PushPlan.of(source, this::fetchStored);
            if (!asNew) {
                plan.requireNoneAltered();
            }
            if (isFirst) {
                plan.requireNoneStale();
                plan.lateWarnings().forEach(warnings);
            }
            long storedBefore = storedTicks.get();
            try {
                new Transfer(source, client, size, storedTicks::addAndGet).send(plan);
                return new Outcome(plan.markets(), storedTicks.get(), plan.ticks() - storedTicks.get());
            } catch (Transfer.Restart restart) {
                conflicts = storedTicks.get() > storedBefore ? 0 : conflicts;
                if (restart.refusedTicks > 0) {
                    size = new Transfer.Size(Math.max(1, restart.refusedTicks / 4), size.bytes());
                } else if (++conflicts > MAX_CONFLICTS) {
                    throw new PushFailure("another push keeps sending the same files: " + restart.getMessage());
                } else {
                    ClusterClient.pause(CONFLICT_PAUSE_MILLIS * (conflicts - 1));
                }
            }
        }
    }

    /** Waits until the markets have published the cuts that they have closed. Returns false if they stall. */
    boolean awaitValues(Set<MarketId> markets) {
        Map<String, Long> targets = new HashMap<>();
        Map<String, Long> reached = new HashMap<>();
        Set<String> awaited = markets.stream().map(MarketId::toString).collect(Collectors.toCollection(HashSet::new));
        long lastProgressNanos = System.nanoTime();
        while (System.nanoTime() - lastProgressNanos < STALL_TIMEOUT.toNanos()) {
            for (JsonNode market : client.tryGet("/v1/markets").path("markets")) {
                String name = market.path("market").asText();
                if (!awaited.contains(name) || market.has("error")) {
                    continue;
                }
                long publishedMillis = MarketTime.millis(market.path("published_through"));
                if (!Objects.equals(reached.put(name, publishedMillis), publishedMillis)) {
                    lastProgressNanos = System.nanoTime();
                }
                if (publishedMillis
                        >= targets.computeIfAbsent(name, unused -> MarketTime.millis(market.path("closed_through")))) {
                    awaited.remove(name);
                }
            }
            if (awaited.isEmpty()) {
                return true;
            }
            ClusterClient.pause(POLL_MILLIS);
        }
        return false;
    }

    private Stored fetchStored(MarketId market) {
        // Read the time first. Read later, it could reflect a concurrent push of this file that the marks do not.
        MarketTime time = timeOf(market, false);
        List<PushMark> marks = marksOf(market);
        // A node learns of a new market a moment after it is stored.
        boolean wasMissed = time.equals(MarketTime.NEW_MARKET) && !marks.isEmpty();
        return wasMissed ? new Stored(timeOf(market, true), marksOf(market)) : new Stored(time, marks);
    }

    private MarketTime timeOf(MarketId market, boolean mustExist) {
        ClusterClient.Reply reply = client.get("/v1/markets/" + market, answer -> {
            JsonNode body = answer.body();
            return !body.has("error") && MarketTime.isKnown(body) && !(mustExist && answer.status() == 404);
        });
        return reply.status() == 404 ? MarketTime.NEW_MARKET : MarketTime.of(client.requireOk(reply));
    }

    private List<PushMark> marksOf(MarketId market) {
        ClusterClient.Reply reply = client.get("/v1/markets/" + market + "/marks", answer -> true);
        JsonNode marks = client.requireOk(reply).path("marks");
        if (!marks.isTextual()) {
            throw new BadInputException(reply.url() + " does not answer as a volgrid node does");
        }
        return PushMarkText.parse(marks.asText());
    }
}

package io.volgrid.ops.push;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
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
import java.util.stream.Collectors;

/** Pushes files: reads them whole, sends what the markets lack, and waits a while for the values. */
public final class Push {
    private static final int BATCH_TICKS = 10_000;
    private static final int BATCH_BYTES = 2 << 20;
    private static final int MAX_CONFLICTS = 10;
    private static final long CONFLICT_PAUSE_MILLIS = 500;
    private static final long POLL_MILLIS = 100;

    /** How long the markets may make no headway with publishing before the wait ends. */
    private static final Duration STALL = Duration.ofSeconds(30);

    private final TickSource rows;
    private final ClusterClient nodes;
    private final boolean asNew;
    private final AtomicLong storedTicks = new AtomicLong();
    private Transfer.Size size;

    /** How many ticks the files hold, and how many of those this push added. */
    public record Outcome(Set<MarketId> markets, long ticks, long newTicks) {}

    /** With {@code asNew}, a file that begins like a pushed one and then differs is taken for another file. */
    public Push(TickSource rows, ClusterClient nodes, Limits limits, boolean asNew) {
        this.rows = rows;
        this.nodes = nodes;
        this.asNew = asNew;
        size = new Transfer.Size(
                Math.min(BATCH_TICKS, limits.batchTicks()), Math.min(BATCH_BYTES, limits.batchBytes()));
    }

    /** Returns once every tick is stored. */
    public Outcome run() {
        int conflicts = 0;
        for (boolean isFirst = true; ; isFirst = false) {
            PushPlan survey = PushPlan.of(rows, this::heldBy);
            if (!asNew) {
                survey.requireNoneAltered();
            }
            if (isFirst) {
                survey.requireNoneStale();
                survey.lateWarnings().forEach(nodes::warn);
            }
            long storedBefore = storedTicks.get();
            try {
                new Transfer(rows, nodes, size, storedTicks::addAndGet).send(survey);
                long ticks = survey.parts().stream()
                        .mapToLong(part -> part.whole.ticks())
                        .sum();
                return new Outcome(survey.markets(), ticks, storedTicks.get());
            } catch (Transfer.Restart restart) {
                conflicts = storedTicks.get() > storedBefore ? 0 : conflicts;
                if (restart.tooManyTicks > 0) {
                    size = new Transfer.Size(Math.max(1, restart.tooManyTicks / 4), size.bytes());
                } else if (++conflicts > MAX_CONFLICTS) {
                    throw new PushFailure("another push keeps sending the same files: " + restart.getMessage());
                } else {
                    ClusterClient.pause(CONFLICT_PAUSE_MILLIS * (conflicts - 1));
                }
            }
        }
    }

    /** Waits while the markets are publishing the cuts that they have closed. False if they stall. */
    public boolean awaitValues(Set<MarketId> markets) {
        Map<String, Long> targets = new HashMap<>();
        Map<String, Long> reached = new HashMap<>();
        Set<String> awaited = markets.stream().map(MarketId::toString).collect(Collectors.toCollection(HashSet::new));
        long headwayNanos = System.nanoTime();
        while (System.nanoTime() - headwayNanos < STALL.toNanos()) {
            ClusterClient.Reply reply = nodes.tryGet("/v1/markets");
            for (JsonNode market :
                    reply == null ? List.<JsonNode>of() : reply.body().path("markets")) {
                String name = market.path("market").asText();
                if (!awaited.contains(name) || market.has("error")) {
                    continue;
                }
                long publishedMillis = MarketTime.millis(market.path("published_through"));
                if (!Objects.equals(reached.put(name, publishedMillis), publishedMillis)) {
                    headwayNanos = System.nanoTime();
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

    private PushPlan.Held heldBy(MarketId market) {
        // The time comes first. Read after the marks, it could include another push of the same file that they miss.
        MarketTime time = timeOf(market, false);
        List<PushMark> marks = marksOf(market);
        // A node learns of a new market a moment after it is stored.
        boolean wasMissed = time.equals(MarketTime.NEW_MARKET) && !marks.isEmpty();
        return wasMissed ? new PushPlan.Held(timeOf(market, true), marksOf(market)) : new PushPlan.Held(time, marks);
    }

    private MarketTime timeOf(MarketId market, boolean mustExist) {
        ClusterClient.Reply reply = nodes.get("/v1/markets/" + market, answer -> {
            JsonNode body = answer.body();
            return !body.has("error") && MarketTime.isKnown(body) && !(mustExist && answer.status() == 404);
        });
        if (reply.status() == 404) {
            return MarketTime.NEW_MARKET;
        }
        if (!reply.isOk()) {
            throw nodes.refusal(reply);
        }
        return MarketTime.of(reply.body());
    }

    private List<PushMark> marksOf(MarketId market) {
        ClusterClient.Reply reply = nodes.get("/v1/markets/" + market + "/marks");
        if (!reply.isOk()) {
            throw nodes.refusal(reply);
        }
        if (!reply.body().path("marks").isTextual()) {
            throw new BadInputException(reply.url() + " does not answer as a volgrid node does");
        }
        return PushMarkText.parse(reply.body().path("marks").asText());
    }
}

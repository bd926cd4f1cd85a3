package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One market's results from a run, and the checks on them.
 *
 * @param throughMillis the last cut that every index must have
 * @param acknowledged null for a market that gets its ticks from a feed
 * @param history each index's served values, oldest first
 * @param replayed the values that {@code replay} calculates from the exported log, by index
 * @param seen every distinct value that the poller received during the run
 */
public record MarketResults(
        MarketId market,
        long intervalMillis,
        long throughMillis,
        @Nullable TickChecksums acknowledged,
        TickChecksums stored,
        Map<String, List<JsonNode>> history,
        Map<String, List<JsonNode>> replayed,
        Collection<JsonNode> seen) {

    /** Describes each failed check. Empty for a clean run. */
    public List<String> violations() {
        List<String> found = new ArrayList<>();
        if (acknowledged != null) {
            acknowledged.differenceFrom(stored).ifPresent(found::add);
        } else {
            stored.doubledTrade().ifPresent(id -> found.add("the trade " + id + " is stored twice"));
        }
        if (history.isEmpty() || !history.keySet().equals(replayed.keySet())) {
            found.add("the indices served are " + history.keySet() + ", and those replayed " + replayed.keySet());
        }
        history.forEach((index, values) -> {
            findGapOrDuplicate(values).ifPresent(violation -> found.add(index + " " + violation));
            findDifference(values, replayed.getOrDefault(index, List.of()))
                    .ifPresent(violation -> found.add(index + " " + violation));
            Set<JsonNode> kept = new HashSet<>(values);
            seen.stream()
                    .filter(value -> value.path("index").asText().equals(index) && !kept.contains(value))
                    .findFirst()
                    .ifPresent(value -> found.add("a reader saw a value that is not in the history: " + value));
        });
        return found.stream().map(violation -> market + ": " + violation).toList();
    }

    static long timeOf(JsonNode value) {
        return Instant.parse(value.path("time").asText()).toEpochMilli();
    }

    private Optional<String> findGapOrDuplicate(List<JsonNode> values) {
        for (int i = 1; i < values.size(); i++) {
            long previous = timeOf(values.get(i - 1));
            long time = timeOf(values.get(i));
            if (time != previous + intervalMillis) {
                return Optional.of(
                        time <= previous
                                ? "has the cut " + Millis.iso(time) + " twice"
                                : "lacks the cut " + Millis.iso(previous + intervalMillis));
            }
        }
        return values.isEmpty() || timeOf(values.get(values.size() - 1)) < throughMillis
                ? Optional.of("ends before " + Millis.iso(throughMillis))
                : Optional.empty();
    }

    /** The log was exported after the history was read, so on the wall clock the replay may have more cuts. */
    private static Optional<String> findDifference(List<JsonNode> values, List<JsonNode> replay) {
        for (int i = 0; i < values.size(); i++) {
            if (i >= replay.size() || !values.get(i).equals(replay.get(i))) {
                return Optional.of("differs from its replay: served " + values.get(i) + ", replayed "
                        + (i < replay.size() ? replay.get(i) : "nothing"));
            }
        }
        return Optional.empty();
    }
}

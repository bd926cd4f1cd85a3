package io.volgrid.node.audit;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Warning;
import io.volgrid.calculators.quality.CheckedCalculator;
import io.volgrid.calculators.state.CutPlan;
import io.volgrid.node.store.Checkpoints;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.ValueTable;
import io.volgrid.protocol.binary.StoredFormatException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;

/** Recalculates a market's stored values and checkpoints from its stored ticks. It may run beside a live node. */
public final class Verifier {
    private final Store store;
    private final MarketId market;
    private final long fromMillis;
    private final long toMillis;
    private final long confirmedMillis;
    private final Map<String, StoredCuts> stored = new TreeMap<>();
    private final Map<String, SeriesTable.Key> keys = new HashMap<>();
    private long checked;

    /**
     * The outcome for one market.
     *
     * @param values how many values were compared, up to the first difference
     * @param keptFromMillis if retention has trimmed the log within the span, the cut after which values were checked
     */
    public record Result(MarketId market, long values, OptionalLong keptFromMillis, Optional<String> difference) {}

    private Verifier(Store store, MarketId market, long fromMillis, long toMillis) {
        this.store = store;
        this.market = market;
        this.fromMillis = fromMillis;
        this.toMillis = toMillis;
        confirmedMillis = store.markets().confirmedMillis(market);
    }

    /** Checks the cuts between two times, inclusive. Give {@link Millis#NEVER} and {@link Long#MAX_VALUE} for all. */
    public static Result verify(Store store, MarketId market, long fromMillis, long toMillis) {
        Verifier verifier = new Verifier(store, market, fromMillis, toMillis);
        try {
            return verifier.run();
        } catch (StoredFormatException e) {
            return new Result(
                    market, verifier.checked, OptionalLong.empty(), Optional.of(String.valueOf(e.getMessage())));
        }
    }

    private Result run() {
        // Read the values' ends before the log, so that a live node cannot add values beyond the log that is read.
        Map<SeriesTable.Key, Long> ends = new LinkedHashMap<>();
        for (SeriesTable.Entry entry : store.series().of(market)) {
            keys.put(entry.key().index(), entry.key());
            store.values()
                    .latest(entry.key())
                    .ifPresent(row -> ends.put(entry.key(), row.value().untilMillis()));
        }
        Optional<LogReplay> opened = LogReplay.open(store, market, fromMillis - 1);
        long resumedMillis = opened.filter(replay -> !replay.isFromBeginning())
                .map(replay -> replay.start().cutMillis())
                .orElse(Millis.NEVER - 1);
        ends.forEach((series, end) -> stored.put(
                series.index(),
                new StoredCuts(
                        store.values(), series, Math.max(fromMillis, resumedMillis + 1), Math.min(toMillis, end))));
        Optional<String> difference = Optional.empty();
        if (opened.isPresent()) {
            LogReplay replay = opened.get();
            ends.keySet()
                    .forEach(series -> store.values()
                            .lastCalculated(series, resumedMillis)
                            .ifPresent(replay.engine()::resumeAfter));
            difference = compare(replay);
        }
        return new Result(
                market,
                checked,
                resumedMillis >= fromMillis ? OptionalLong.of(resumedMillis) : OptionalLong.empty(),
                difference.or(this::firstExtraValue).or(() -> store.snapshots().damage(market)));
    }

    private Optional<String> compare(LogReplay replay) {
        Optional<Checkpoints.Placed> checkpoint =
                store.checkpoints().after(market, replay.start().cutMillis());
        for (CutPlan plan = replay.next(toMillis); plan != null; plan = replay.next(toMillis)) {
            Map<String, Double> spots = new HashMap<>();
            plan.indices().forEach(cut -> spots.put(cut.index(), cut.liveSpot()));
            for (IndexValue value : replay.engine().publish()) {
                Optional<String> difference = compare(value, spots.getOrDefault(value.index(), 0.0));
                if (difference.isPresent()) {
                    return difference;
                }
            }
            if (checkpoint.isPresent() && checkpoint.get().checkpoint().cutMillis() <= plan.throughMillis()) {
                if (checkpoint.get().checkpoint().cutMillis() == plan.throughMillis()
                        && !checkpoint.get().equals(replay.checkpoint())) {
                    return Optional.of("the checkpoint at " + Millis.iso(plan.throughMillis())
                            + " differs from the log before it");
                }
                checkpoint = store.checkpoints().after(market, plan.throughMillis());
            }
        }
        return Optional.empty();
    }

    /** A run of cuts may be split differently in storage and in the replay, so this compares their overlaps. */
    private Optional<String> compare(IndexValue expected, double spot) {
        StoredCuts cuts = stored.get(expected.index());
        long intervalMillis = expected.intervalMillis();
        long cut =
                expected.timeMillis() >= fromMillis ? expected.timeMillis() : Millis.ceil(fromMillis, intervalMillis);
        while (cut <= expected.untilMillis()) {
            String place = expected.index() + " at " + Millis.iso(cut) + ": ";
            ValueTable.Row row = cuts == null ? null : cuts.peek();
            if (cuts == null || row == null) {
                return cut > confirmedMillis ? Optional.empty() : Optional.of(place + "no value is stored");
            }
            if (cuts.cutMillis() != cut) {
                return cuts.cutMillis() > cut
                        ? Optional.of(place + "no value is stored")
                        : Optional.of(unexpected(cuts, row));
            }
            IndexValue actual = row.value().at(cut);
            IndexValue numbers = expected.at(cut).withWarnings(List.of());
            IndexValue storedNumbers = actual.withWarnings(List.of());
            if (!storedNumbers.equals(numbers)) {
                return Optional.of(place + describe(storedNumbers, numbers));
            }
            if (row.rulesRevision() == CheckedCalculator.RULES_REVISION) {
                List<Warning> wanted = expectedWarnings(expected);
                if (!withoutMessages(actual.warnings()).equals(withoutMessages(wanted))) {
                    return Optional.of(place + "stored the warnings " + actual.warnings() + ", recalculated " + wanted);
                }
            }
            if (Double.compare(row.spot(), spot) != 0) {
                return Optional.of(place + "stored spot " + row.spot() + ", recalculated " + spot);
            }
            long last = Math.min(expected.untilMillis(), row.value().untilMillis());
            checked += (last - cut) / intervalMillis + 1;
            cuts.skipThrough(last);
            cut = last + intervalMillis;
        }
        return Optional.empty();
    }

    /** A republished value repeats its original's stored warnings, which an earlier release may have calculated. */
    private List<Warning> expectedWarnings(IndexValue expected) {
        if (expected.status() != IndexValue.Status.REPUBLISHED) {
            return expected.warnings();
        }
        return store.values()
                .atOrBefore(Objects.requireNonNull(keys.get(expected.index())), expected.calculatedMillis())
                .map(row -> row.value().warnings())
                .orElse(expected.warnings());
    }

    /** A later release may word a message differently. */
    private static List<Warning> withoutMessages(List<Warning> warnings) {
        return warnings.stream().map(warning -> warning.withMessage("")).toList();
    }

    private Optional<String> firstExtraValue() {
        for (StoredCuts cuts : stored.values()) {
            ValueTable.Row row = cuts.peek();
            if (row != null) {
                return Optional.of(unexpected(cuts, row));
            }
        }
        return Optional.empty();
    }

    private static String unexpected(StoredCuts cuts, ValueTable.Row row) {
        return row.value().index() + " at " + Millis.iso(cuts.cutMillis())
                + ": a value is stored that the log does not give";
    }

    private static String describe(IndexValue actual, IndexValue expected) {
        boolean sameSummary = summary(actual).equals(summary(expected));
        return "stored " + (sameSummary ? actual : summary(actual)) + ", recalculated "
                + (sameSummary ? expected : summary(expected));
    }

    private static String summary(IndexValue value) {
        Reason reason = value.reason();
        return value.status().code()
                + (value.raw() == null ? "" : " " + value.raw())
                + (reason == null ? "" : " (" + reason.code() + ")");
    }
}

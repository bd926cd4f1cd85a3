package io.volgrid.ops.calc;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Warning;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Counts a series' warnings, which are easily missed among its rows. */
final class WarningSummary implements Consumer<IndexValue> {
    private final Map<String, Long> valuesByCode = new TreeMap<>();
    private long values;
    private long warnedValues;
    private @Nullable IndexValue firstWarned;

    @Override
    public void accept(IndexValue value) {
        values += value.raw() == null ? 0 : 1;
        if (!value.warnings().isEmpty()) {
            warnedValues++;
            firstWarned = firstWarned == null ? value : firstWarned;
            value.warnings().stream()
                    .map(Warning::code)
                    .distinct()
                    .forEach(code -> valuesByCode.merge(code, 1L, Long::sum));
        }
    }

    /** One line; empty if no value had a warning. */
    Optional<String> text() {
        if (firstWarned == null) {
            return Optional.empty();
        }
        String counts = valuesByCode.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .map(entry -> entry.getKey() + " " + entry.getValue())
                .collect(Collectors.joining(", "));
        return Optional.of("warnings on " + warnedValues + " of " + values + " values (" + counts + "), first on "
                + firstWarned.index() + " at " + Millis.iso(firstWarned.timeMillis())
                + ". --format json has their messages");
    }
}

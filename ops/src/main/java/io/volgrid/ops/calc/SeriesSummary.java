package io.volgrid.ops.calc;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Warning;
import io.volgrid.ops.command.Console;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Counts a series' values and warnings for a closing message, since warnings are easy to miss among the rows. */
final class SeriesSummary implements Consumer<IndexValue> {
    private final Map<String, Long> valuesByCode = new TreeMap<>();
    private long rows;
    private long values;
    private long warnedValues;
    private @Nullable IndexValue firstWarned;

    @Override
    public void accept(IndexValue value) {
        rows++;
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

    /** Prints on standard error what needs attention, and returns the exit code. */
    int report(Console console) {
        if (rows == 0) {
            console.warn("no cut falls between the first tick's time and the last's. For a snapshot use calc;"
                    + " otherwise choose a shorter --every");
            return Console.FAILED;
        }
        if (values == 0) {
            console.warn("no cut has a value; run calc on the same files to see why");
        }
        if (firstWarned != null) {
            String counts = valuesByCode.entrySet().stream()
                    .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                    .map(entry -> entry.getKey() + " " + entry.getValue())
                    .collect(Collectors.joining(", "));
            console.warn("warnings on " + warnedValues + " of " + values + " values (" + counts + "), first on "
                    + firstWarned.index() + " at " + Millis.iso(firstWarned.timeMillis())
                    + ". --format json has their messages");
        }
        return Console.DONE;
    }
}

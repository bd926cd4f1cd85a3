package io.volgrid.calculators.state;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import java.util.Objects;

/** The rules for the two ticks that carry results of earlier cuts into an exported log: memories and last values. */
public final class Opening {
    private static final List<String> FIGURES = List.of(Dvix.FEE_PERCENT, Dvix.MARKET_CAP_USD);

    private Opening() {}

    public static boolean isOnlyForOpening(Tick tick) {
        Tick plain = tick.unpinned();
        return plain instanceof Tick.Memory || plain instanceof Tick.LastValue;
    }

    /**
     * Checks such a tick where it enters, never in a stored log.
     *
     * @throws BadInputException if it comes after the first cut, or holds what no method could have calculated
     */
    public static void check(MarketId market, Tick tick, boolean countsTowardFirstCut) {
        if (!countsTowardFirstCut) {
            throw BadInputException.inField(
                    "type",
                    "is only for a market's first cut, and " + market + " is past it. An export that starts from a"
                            + " checkpoint needs a market of its own, with no earlier ticks");
        }
        if (tick.unpinned() instanceof Tick.Memory memory) {
            check(market, memory, tick.dueMillis());
        } else if (tick.unpinned() instanceof Tick.LastValue value) {
            check(value.reading());
        }
    }

    /** The memory's key in a {@link Checkpoint}. */
    public static String keyOf(Tick.Memory memory) {
        return memoryKey(memory.index(), memory.method(), memory.revision());
    }

    static String memoryKey(String index, String method, int revision) {
        return index + "/" + method + "/" + revision;
    }

    /** The tick for one of a checkpoint's memories. */
    static Tick.Memory memory(long timeMillis, String key, long expiryMillis, List<Double> numbers) {
        String[] parts = key.split("/", -1);
        return new Tick.Memory(timeMillis, parts[0], parts[1], Integer.parseInt(parts[2]), expiryMillis, numbers);
    }

    private static void check(MarketId market, Tick.Memory memory, long cutMillis) {
        Method method = Methods.of(memory.method(), memory.revision());
        if (memory.index().contains("/")) {
            throw BadInputException.inField("index", "is not an index id");
        }
        Calculator calculator = method.configure(Parameter.complete(method.parameters(), Parameters.NONE, market));
        if (!calculator.couldRemember(memory.numbers(), cutMillis)) {
            throw BadInputException.inField("numbers", "are not a memory of " + memory.method());
        }
    }

    private static void check(Reading reading) {
        reading.figures().forEach((name, figure) -> {
            if (!FIGURES.contains(name)) {
                throw Spelling.unknown("figure", name, FIGURES).atField("figures");
            }
            requirePositive("figures." + name, figure);
        });
        // Only an index of skewness can be negative.
        if (reading.terms().stream().noneMatch(term -> term.measure() == Term.Measure.SKEWNESS)) {
            requirePositive("raw", Objects.requireNonNull(reading.raw()));
        }
        for (Term term : reading.terms()) {
            requirePositive("terms", term.years(), term.forward(), term.lowest(), term.highest(), term.strikes());
        }
        for (Reading.Member member : reading.members()) {
            requirePositive("members", member.raw(), member.marketCapUsd());
        }
    }

    private static void requirePositive(String field, double... numbers) {
        for (double number : numbers) {
            if (!Finite.isPositive(number)) {
                throw BadInputException.inField(field, "must be above zero, but has " + number);
            }
        }
    }
}

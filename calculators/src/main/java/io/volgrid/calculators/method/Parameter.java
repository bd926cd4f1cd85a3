package io.volgrid.calculators.method;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.venue.Venues;
import java.math.BigDecimal;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A setting of a method or a market: its name, its default in each market, and how its text is parsed.
 *
 * @param generalDefault the default where the venue has none of its own; read it through {@link #defaultIn}
 * @param reader turns text into the value, or throws a {@link BadInputException} that says what is valid
 * @param absentText for a parameter added after the first release, its value in settings that lack it; otherwise null
 */
public record Parameter<T>(
        String name,
        Function<MarketId, String> generalDefault,
        Function<String, T> reader,
        @Nullable String absentText) {
    public Parameter(String name, Function<MarketId, String> defaultText, Function<String, T> reader) {
        this(name, defaultText, reader, null);
    }

    public static Parameter<Double> number(
            String name, double min, double max, Function<MarketId, String> defaultText) {
        return new Parameter<>(name, defaultText, text -> readNumber(text, min, max));
    }

    /** A number, or {@code none}, which is the default. */
    public static Parameter<OptionalDouble> optionalNumber(String name, double min, double max) {
        return new Parameter<>(
                name,
                market -> "none",
                text -> text.equals("none") ? OptionalDouble.empty() : OptionalDouble.of(readNumber(text, min, max)));
    }

    /** A duration, read as milliseconds. */
    public static Parameter<Long> duration(String name, long maxMillis, String defaultText) {
        return new Parameter<>(name, market -> defaultText, text -> {
            long millis = Durations.parseMillis(text);
            if (millis > maxMillis) {
                throw new BadInputException("must be at most " + Durations.format(maxMillis) + ", not " + text);
            }
            return millis;
        });
    }

    /** One of the given words. The first is the default. */
    public static Parameter<String> choice(String name, String... words) {
        List<String> valid = List.of(words);
        return new Parameter<>(name, market -> valid.get(0), text -> readWord(text, valid));
    }

    public static Parameter<Boolean> flag(String name, boolean byDefault) {
        return new Parameter<>(
                name,
                market -> String.valueOf(byDefault),
                text -> Boolean.valueOf(readWord(text, List.of("true", "false"))));
    }

    public Parameter<T> withDefault(Function<MarketId, String> text) {
        return new Parameter<>(name, text, reader, absentText);
    }

    /**
     * Marks a parameter that older logs lack. There it has the given value, which must reproduce their calculation. It
     * is never added to such settings, because a node of the older release would reject them.
     */
    public Parameter<T> whenAbsent(String text) {
        return new Parameter<>(name, generalDefault, reader, text);
    }

    /** The default in a market: its venue's, if the venue has one for this name, or else the general one. */
    public String defaultIn(MarketId market) {
        return Venues.named(market.venue()).parameterDefaults().getOrDefault(name, generalDefault.apply(market));
    }

    /** Parses this parameter's value from parameters that were {@linkplain #complete completed}. */
    public T in(Parameters parameters) {
        String text = parameters.values().getOrDefault(name, absentText);
        if (text == null) {
            throw new BadInputException("parameter '" + name + "' is missing");
        }
        try {
            return reader.apply(text);
        } catch (BadInputException e) {
            throw e.at("parameter '" + name + "'").withField("parameters");
        }
    }

    /**
     * Checks the given parameters against the known ones, and adds the market's default for each one left out, unless
     * its {@linkplain #whenAbsent absence has a meaning}.
     */
    public static Parameters complete(List<Parameter<?>> known, Parameters given, MarketId market) {
        SortedMap<String, String> values = new TreeMap<>();
        known.forEach(parameter -> values.put(parameter.name, parameter.defaultIn(market)));
        given.values().forEach((name, text) -> {
            if (values.replace(name, text) == null) {
                throw Spelling.unknown("parameter", name, values.keySet()).withField("parameters");
            }
        });
        for (Parameter<?> parameter : known) {
            if (parameter.absentText != null && !given.values().containsKey(parameter.name)) {
                values.remove(parameter.name);
            }
        }
        Parameters complete = new Parameters(values);
        known.forEach(parameter -> parameter.in(complete));
        return complete;
    }

    /** The given parameters, with the market's default in place of each value that is the word {@code default}. */
    public static Parameters spellOutDefaults(List<Parameter<?>> known, Parameters given, MarketId market) {
        SortedMap<String, String> values = new TreeMap<>(given.values());
        known.forEach(parameter -> values.replace(parameter.name, "default", parameter.defaultIn(market)));
        return new Parameters(values);
    }

    public static double readNumber(String text, double min, double max) {
        double number;
        try {
            number = new BigDecimal(text.strip()).doubleValue();
        } catch (NumberFormatException e) {
            number = Double.NaN;
        }
        if (!(number >= min && number <= max)) {
            throw new BadInputException("must be a number from " + plain(min) + " to " + plain(max) + ", not '"
                    + Spelling.shorten(text) + "'");
        }
        return number;
    }

    private static String plain(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }

    private static String readWord(String text, List<String> valid) {
        if (!valid.contains(text)) {
            throw Spelling.unknown("value", text, valid);
        }
        return text;
    }
}

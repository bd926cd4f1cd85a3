package io.volgrid.protocol.text;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Spelling;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Typed access to a JSON object's fields. A null field counts as absent. Errors name the field. */
public final class JsonFields {
    private final Map<String, Object> values;

    JsonFields(Map<String, Object> values) {
        this.values = values;
    }

    /** The value as an object. The field's name is used only in the error. */
    public static JsonFields asObject(String field, @Nullable Object value) {
        if (value instanceof JsonFields fields) {
            return fields;
        }
        throw BadInputException.inField(field, "must be an object");
    }

    /** The value as a finite number, which may be written as a string. */
    private static double asNumber(String field, @Nullable Object value) {
        double number = Double.NaN;
        if (value instanceof Number given) {
            number = given.doubleValue();
        } else if (value instanceof String text) {
            number = Decimals.parse(text);
        }
        if (!Double.isFinite(number)) {
            boolean quotable = value instanceof Number || value instanceof String;
            throw BadInputException.inField(
                    Spelling.shorten(field),
                    "must be a finite number" + (quotable ? ", but is '" + Spelling.shorten("" + value) + "'" : ""));
        }
        return number;
    }

    public boolean has(String field) {
        return values.containsKey(field);
    }

    List<String> names() {
        return values.keySet().stream().sorted().toList();
    }

    public String text(String field) {
        Object value = required(field);
        if (value instanceof String || value instanceof Number) {
            return value.toString();
        }
        throw BadInputException.inField(Spelling.shorten(field), "must be text");
    }

    public @Nullable String textOrNull(String field) {
        return has(field) ? text(field) : null;
    }

    public double number(String field) {
        return asNumber(field, required(field));
    }

    /** The number, or {@code absent} where the field is missing, null or empty text. */
    public double number(String field, double absent) {
        Object value = values.get(field);
        return value == null || "".equals(value) ? absent : asNumber(field, value);
    }

    @Nullable
    Double numberOrNull(String field) {
        return has(field) ? Double.valueOf(number(field)) : null;
    }

    int wholeNumber(String field) {
        if (required(field) instanceof Long number && Math.abs(number.doubleValue()) <= Integer.MAX_VALUE) {
            return number.intValue();
        }
        throw BadInputException.inField(field, "must be a whole number");
    }

    /** False when absent. */
    boolean flag(String field) {
        if (values.getOrDefault(field, false) instanceof Boolean flag) {
            return flag;
        }
        throw BadInputException.inField(field, "must be true or false");
    }

    public long timeMillis(String field) {
        if (required(field) instanceof Long count && count >= 0) {
            return inField(field, () -> Times.ofEpoch(count));
        }
        String text = text(field);
        return inField(field, () -> Times.parseMillis(text));
    }

    public JsonFields object(String field) {
        return asObject(field, required(field));
    }

    /** The list's items; none when absent. */
    public List<?> list(String field) {
        if (values.getOrDefault(field, List.of()) instanceof List<?> items) {
            return items;
        }
        throw BadInputException.inField(field, "must be a list");
    }

    /** The list's objects, each converted; none when absent. */
    <T> List<T> objects(String field, Function<JsonFields, T> reader) {
        return list(field).stream()
                .map(item -> reader.apply(asObject(field, item)))
                .toList();
    }

    /** The list's numbers; none when absent. */
    List<Double> numbers(String field) {
        return list(field).stream().map(item -> asNumber(field, item)).toList();
    }

    /** One side of a book, from {@code [[price, size], ...]}. */
    public Levels levels(String field, int maxLevels) {
        List<?> levels = list(field);
        if (levels.size() > maxLevels) {
            throw LimitException.levels(field, maxLevels);
        }
        double[] numbers = new double[2 * levels.size()];
        for (int i = 0; i < levels.size(); i++) {
            if (!(levels.get(i) instanceof List<?> level) || level.isEmpty()) {
                throw BadInputException.inField(field, "must be a list of [price, size] pairs");
            }
            numbers[2 * i] = asNumber(field, level.get(0));
            numbers[2 * i + 1] =
                    level.size() < 2 || level.get(1) == null ? Levels.NO_SIZE : asNumber(field, level.get(1));
            if (numbers[2 * i] < 0 || numbers[2 * i + 1] < 0) {
                throw BadInputException.inField(field, "has a negative price or size at level " + (i + 1));
            }
        }
        return Levels.of(numbers);
    }

    /** Runs the supplier, and puts the field's name in front of any error. */
    static <T> T inField(String field, Supplier<T> reading) {
        try {
            return reading.get();
        } catch (BadInputException e) {
            throw e.atField(field);
        }
    }

    private Object required(String field) {
        Object value = values.get(field);
        if (value == null) {
            throw BadInputException.inField(field, "is missing");
        }
        return value;
    }
}

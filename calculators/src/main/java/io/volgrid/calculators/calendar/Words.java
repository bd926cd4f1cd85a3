package io.volgrid.calculators.calendar;

import java.time.DateTimeException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Parses the lists, weekdays and months in the calendar's parameters. */
final class Words {
    private Words() {}

    /** The comma-separated items in lower case, without the word {@code none}. */
    static List<String> items(String text) {
        return Stream.of(text.toLowerCase(Locale.ROOT).split(",", -1))
                .map(item -> item.strip().replaceAll("\\s+", " "))
                .filter(item -> !item.isEmpty() && !item.equals("none"))
                .toList();
    }

    /** The day or month whose English name starts with the three letters. */
    static <E extends Enum<E>> E named(E[] values, String letters) {
        for (E value : values) {
            if (value.name().toLowerCase(Locale.ROOT).startsWith(letters)) {
                return value;
            }
        }
        throw new DateTimeException(letters);
    }
}

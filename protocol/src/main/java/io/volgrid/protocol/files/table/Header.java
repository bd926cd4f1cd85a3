package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A table's column names, matched regardless of case, spacing, punctuation, brackets and unit. */
public final class Header {
    private static final Set<String> UNITS = Set.of(
            "usd usdc usdt us btc eth coin coins utc gmt s ms ns iso unix epoch price cp callput contracts percent"
                    .split(" ", -1));

    private final List<String> names;
    private final List<String> printableNames = new ArrayList<>();
    private final List<String> keys = new ArrayList<>();

    Header(List<String> names) {
        this.names = List.copyOf(names);
        for (String name : names) {
            keys.add(key(name));
            printableNames.add(printable(name));
        }
    }

    /** The name in lower-case letters and digits alone, without a unit such as "(USD)". */
    static String key(String name) {
        int bracket = Math.max(name.lastIndexOf('('), name.lastIndexOf('['));
        String unit = bracket > 0 ? lettersAndDigits(name.substring(bracket)) : null;
        if (unit != null && (unit.isEmpty() || UNITS.contains(unit))) {
            return lettersAndDigits(name.substring(0, bracket));
        }
        // pandas appends ".1" to the second of two equal names.
        return lettersAndDigits(name.endsWith(".1") ? name.substring(0, name.length() - 2) : name);
    }

    public int size() {
        return names.size();
    }

    /** The name as written in the file, shortened for use in a message. */
    public String name(int column) {
        return column < 0 || column >= names.size() ? "" : printableNames.get(column);
    }

    String key(int column) {
        return keys.get(column);
    }

    /** The column of the first key that the table has, or -1. */
    public int find(String... wanted) {
        for (String key : wanted) {
            int column = keys.indexOf(key);
            if (column >= 0) {
                return column;
            }
        }
        return -1;
    }

    public boolean hasAll(String... wanted) {
        return keys.containsAll(List.of(wanted));
    }

    /** The column named in {@code --column}, by its header or as {@code #3} for the third; else -1. */
    int findByUserText(String text) {
        for (int column = 0; column < names.size(); column++) {
            if (names.get(column).equalsIgnoreCase(text.strip())) {
                return column;
            }
        }
        if (text.matches("#[1-9]\\d{0,3}")) {
            int column = Integer.parseInt(text.substring(1)) - 1;
            return column < names.size() ? column : -1;
        }
        return key(text).isEmpty() ? -1 : keys.indexOf(key(text));
    }

    @Override
    public String toString() {
        String first = names.stream().limit(30).map(Spelling::shorten).collect(Collectors.joining(", "));
        return names.size() > 30 ? first + ", ..." : first;
    }

    private static String printable(String name) {
        // Avoid the regular expression in shorten for ordinary names: it is slow while the JVM starts.
        boolean plain = name.length() < 40;
        for (int i = 0; plain && i < name.length(); i++) {
            plain = !Character.isISOControl(name.charAt(i));
        }
        return plain ? name : Spelling.shorten(name);
    }

    private static String lettersAndDigits(String text) {
        StringBuilder key = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            if (Character.isLetterOrDigit(text.charAt(i))) {
                key.append(Character.toLowerCase(text.charAt(i)));
            }
        }
        return key.toString();
    }
}

package io.volgrid.calculators.model;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Helps error messages quote what was typed and suggest what was meant. */
public final class Spelling {
    private static final int MAX_QUOTED_LENGTH = 80;

    private Spelling() {}

    /** {@return the text for a message: at most 80 characters and then dots, with ? for each control character} */
    public static String shorten(String text) {
        String head = text.length() <= MAX_QUOTED_LENGTH ? text : text.substring(0, MAX_QUOTED_LENGTH) + "...";
        return head.replaceAll("\\p{Cc}", "?");
    }

    /** {@return up to {@code count} of the lower-case candidates, nearest first by edit distance, ties by name} */
    public static List<String> nearest(String typed, Collection<String> candidates, int count) {
        String text = shorten(typed).toLowerCase(Locale.ROOT);
        return candidates.stream()
                .map(candidate -> Map.entry(candidate, edits(text, candidate)))
                .sorted(Map.Entry.<String, Integer>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .limit(count)
                .map(Map.Entry::getKey)
                .toList();
    }

    /** {@return an exception with a message such as "unknown method 'bitvl'; the nearest is 'bitvol'"} */
    public static BadInputException unknown(String what, String typed, Collection<String> valid) {
        String hint = nearest(typed, valid, 1).stream()
                .map(name -> "; the nearest is '" + name + "'")
                .collect(Collectors.joining());
        return new BadInputException("unknown " + what + " '" + shorten(typed) + "'" + hint);
    }

    /** The Levenshtein distance. */
    private static int edits(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[to.length()];
    }
}

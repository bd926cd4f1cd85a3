package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.text.Decimals;
import io.volgrid.protocol.text.LimitException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Reads one side of a book from a cell such as {@code [[0.05, 2], [0.04, 10]]}, as JSON or Python writes it. */
final class BookCell {
    private static final int OKX_NUMBERS_PER_LEVEL = 4;

    private final int maxLevels;
    private double[] numbers = new double[64];
    private int length;
    private int numbersInLevel;

    BookCell(int maxLevels) {
        this.maxLevels = maxLevels;
    }

    Levels read(byte[] bytes, int from, int to, String field) {
        length = 0;
        int depth = 0;
        boolean quoted = false;
        for (int i = from; i < to; i++) {
            switch (bytes[i]) {
                case '[', '(' -> {
                    require(++depth <= 2 && (depth == 2 || i == from), field);
                    numbersInLevel = 0;
                }
                case ']', ')' -> {
                    require(depth > 0, field);
                    if (depth-- == 2) {
                        endLevel(quoted, field);
                    }
                }
                case '\'', '"' -> quoted = true;
                case ',', ' ', ';', '\n', '\r' -> {}
                default -> {
                    require(depth == 2, field);
                    i = readNumber(bytes, i, to, field) - 1;
                }
            }
        }
        require(depth == 0, field);
        return length == 0 ? Levels.EMPTY : Levels.of(Arrays.copyOf(numbers, length));
    }

    private int readNumber(byte[] bytes, int from, int to, String field) {
        int end = from + 1;
        while (end < to && bytes[end] >= '+' && bytes[end] != ',' && bytes[end] != ']' && bytes[end] != ';') {
            end++;
        }
        double number = Decimals.parse(bytes, from, end);
        if (!(number >= 0 && number < Double.POSITIVE_INFINITY)) {
            String text = new String(bytes, from, end - from, StandardCharsets.UTF_8);
            if (numbersInLevel != 1 || !(text.equals("null") || text.equals("None"))) {
                throw BadInputException.inField(
                        field,
                        "must hold finite numbers that are not negative, but has '" + Spelling.shorten(text) + "'");
            }
        }
        if (length + 2 > numbers.length) {
            numbers = Arrays.copyOf(numbers, 2 * numbers.length);
        }
        if (numbersInLevel < 2) {
            numbers[length + numbersInLevel] = number;
        }
        numbersInLevel++;
        return end;
    }

    private void endLevel(boolean quoted, String field) {
        // More than two unquoted numbers suggest decimal commas, so they are refused.
        require(numbersInLevel == 2 || (quoted && numbersInLevel == OKX_NUMBERS_PER_LEVEL), field);
        length += 2;
        if (length / 2 > maxLevels) {
            throw LimitException.levels(field, maxLevels);
        }
    }

    private static void require(boolean condition, String field) {
        if (!condition) {
            throw BadInputException.inField(field, "must be a list of [price, size] pairs");
        }
    }
}

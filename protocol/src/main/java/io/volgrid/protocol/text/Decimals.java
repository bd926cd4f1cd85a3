package io.volgrid.protocol.text;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;

/** Parses and formats plain decimal numbers exactly, in any locale. */
public final class Decimals {
    private static final double[] POWERS_OF_TEN = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };
    private static final int EXACT_DIGITS = 15;
    private static final int MAX_CHARS = 400;

    private Decimals() {}

    /** What {@link Double#parseDouble} gives for digits with a sign, point and exponent; NaN for any other text. */
    public static double parse(String text) {
        if (text.isEmpty() || text.length() > MAX_CHARS) {
            return Double.NaN;
        }
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if ((c < '0' || c > '9') && ".-+eE".indexOf(c) < 0) {
                return Double.NaN;
            }
        }
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    /** The same for ASCII bytes. Up to 15 digits, both operands of the division are exact, so it rounds correctly. */
    public static double parse(byte[] bytes, int from, int to) {
        long digits = 0;
        int point = -1;
        int i = from;
        for (; i < to; i++) {
            int digit = bytes[i] - '0';
            if (digit >= 0 && digit <= 9) {
                digits = digits * 10 + digit;
            } else if (bytes[i] == '.' && point < 0) {
                point = i;
            } else {
                break;
            }
        }
        int count = to - from - (point < 0 ? 0 : 1);
        if (i < to || count < 1 || count > EXACT_DIGITS) {
            return parse(new String(bytes, from, to - from, StandardCharsets.ISO_8859_1));
        }
        return point < 0 ? (double) digits : digits / POWERS_OF_TEN[to - point - 1];
    }

    /** The shortest text that parses back to the same finite double. It has no exponent from 1e-9 to 1e15. */
    public static String format(double number) {
        if (number == Math.rint(number) && Math.abs(number) < 1e15) {
            return Double.compare(number, -0.0) == 0 ? "-0.0" : Long.toString((long) number);
        }
        String shortest = NumberOutput.toString(number, true);
        boolean isPlain = Math.abs(number) >= 1e-9 && Math.abs(number) < 1e15;
        return isPlain && shortest.indexOf('E') >= 0
                ? new BigDecimal(shortest).stripTrailingZeros().toPlainString()
                : shortest;
    }
}

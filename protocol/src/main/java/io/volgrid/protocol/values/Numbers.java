package io.volgrid.protocol.values;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Numbers as the shortest text that reads back to the same double, and the same text on every Java version. */
public final class Numbers {
    private static final double MAX_EXACT_WHOLE = 1e15;

    private Numbers() {}

    /** A whole number has no decimal point. */
    public static String text(double number) {
        boolean isWhole = number == Math.rint(number) && Math.abs(number) < MAX_EXACT_WHOLE;
        return isWhole ? Long.toString((long) number) : NumberOutput.toString(number, true);
    }

    /** Writes a field. NaN and infinity are written as null. */
    public static void write(JsonGenerator json, String field, @Nullable Double number) throws IOException {
        json.writeFieldName(field);
        if (number == null || !Double.isFinite(number)) {
            json.writeNull();
        } else {
            json.writeNumber(text(number));
        }
    }
}

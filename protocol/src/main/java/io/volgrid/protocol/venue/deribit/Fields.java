package io.volgrid.protocol.venue.deribit;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;

/** Reads a frame's fields. Errors name the field. */
final class Fields {
    /** 10000-01-01: a larger time is in some other unit. */
    private static final long MAX_MILLIS = 253_402_300_800_000L;

    private Fields() {}

    static String text(JsonNode data, String field) {
        JsonNode value = data.path(field);
        if (!value.isTextual()) {
            throw BadInputException.inField(field, "must be text");
        }
        return value.textValue();
    }

    static long timeMillis(JsonNode data, String field) {
        JsonNode value = data.path(field);
        if (!value.canConvertToLong() || value.longValue() < 0 || value.longValue() >= MAX_MILLIS) {
            throw BadInputException.inField(field, "must be a time in epoch milliseconds");
        }
        return value.longValue();
    }

    /** A price or a size. The venue writes "none" as null or 0, and both read as 0. */
    static double amount(JsonNode data, String field) {
        return data.hasNonNull(field) ? number(data.path(field), field) : 0;
    }

    static double number(JsonNode value, String field) {
        if (!value.isNumber() || !(value.doubleValue() >= 0 && Double.isFinite(value.doubleValue()))) {
            throw BadInputException.inField(
                    field, "must be a finite number and not negative, but is " + Spelling.shorten(value.toString()));
        }
        return value.doubleValue();
    }
}

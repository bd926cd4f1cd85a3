package io.volgrid.protocol.values;

import com.fasterxml.jackson.core.JsonGenerator;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Warning;
import java.io.IOException;
import java.util.List;

/** Warnings as JSON. */
public final class WarningJson {
    private WarningJson() {}

    /** Writes the field {@code warnings}, even for an empty list. A warning's null fields are left out. */
    public static void writeField(JsonGenerator json, List<Warning> warnings) throws IOException {
        json.writeFieldName("warnings");
        writeArray(json, warnings);
    }

    /** The warnings as an array, on one line. */
    public static String text(List<Warning> warnings) {
        return ValueJson.textOf(json -> writeArray(json, warnings));
    }

    private static void writeArray(JsonGenerator json, List<Warning> warnings) throws IOException {
        json.writeStartArray();
        for (Warning warning : warnings) {
            json.writeStartObject();
            json.writeStringField("code", warning.code());
            json.writeStringField("message", warning.message());
            if (warning.instrument() != null) {
                json.writeStringField("instrument", warning.instrument());
            }
            if (warning.expiryMillis() != null) {
                json.writeStringField("expiry", Millis.iso(warning.expiryMillis()));
            }
            if (warning.strike() != null) {
                Numbers.write(json, "strike", warning.strike());
            }
            if (warning.points() != null) {
                Numbers.write(json, "points", warning.points());
            }
            if (warning.timeMillis() != null) {
                json.writeStringField("time", Millis.iso(warning.timeMillis()));
            }
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}

package io.volgrid.protocol.values;

import com.fasterxml.jackson.core.JsonGenerator;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.io.IOException;
import java.util.Locale;

/**
 * An explanation as a JSON object: the value's own fields, and {@code expiries}.
 *
 * <p>An expiry has {@code expiry}, {@code used}, its term's fields or a {@code reason}, {@code adjustment} and {@code
 * strikes}. A strike has {@code strike}, {@code side}, {@code price} in USD, {@code delta_k} and {@code contribution},
 * and {@code left_out} if it does not count.
 */
public final class ExplanationJson {
    private ExplanationJson() {}

    /** The explanation on one line, with no line end. */
    public static String text(Explanation explanation) {
        return ValueJson.textOf(json -> write(json, explanation));
    }

    private static void write(JsonGenerator json, Explanation explanation) throws IOException {
        json.writeStartObject();
        ValueJson.writeFields(json, explanation.value());
        json.writeArrayFieldStart("expiries");
        for (Explanation.Expiry expiry : explanation.expiries()) {
            write(json, expiry);
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static void write(JsonGenerator json, Explanation.Expiry expiry) throws IOException {
        json.writeStartObject();
        json.writeStringField("expiry", Millis.iso(expiry.expiryMillis()));
        json.writeBooleanField("used", expiry.used());
        Term term = expiry.term();
        if (term != null) {
            ValueJson.writeMarket(json, term);
            ValueJson.writeResult(json, term);
        }
        Reason reason = expiry.reason();
        if (reason != null) {
            json.writeStringField("reason", reason.code());
        }
        Numbers.write(json, "adjustment", expiry.adjustment());
        json.writeArrayFieldStart("strikes");
        for (Explanation.Strike strike : expiry.strikes()) {
            json.writeStartObject();
            Numbers.write(json, "strike", strike.strike());
            json.writeStringField("side", strike.side().name().toLowerCase(Locale.ROOT));
            Numbers.write(json, "price", strike.priceUsd());
            Numbers.write(json, "delta_k", strike.deltaK());
            Numbers.write(json, "contribution", strike.contribution());
            if (strike.leftOut() != null) {
                json.writeStringField("left_out", strike.leftOut());
            }
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}

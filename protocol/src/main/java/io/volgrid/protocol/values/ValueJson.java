package io.volgrid.protocol.values;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** A value as a JSON object. */
public final class ValueJson {
    private static final JsonFactory FACTORY = new JsonFactory();

    private ValueJson() {}

    public interface Writing {
        void to(JsonGenerator json) throws IOException;
    }

    /** The value on one line, with no line end. */
    public static String text(IndexValue value) {
        return latestText(value, false);
    }

    /** An index's latest value, with {@code "ended": true} if the index has ended. */
    public static String latestText(IndexValue value, boolean ended) {
        return textOf(json -> {
            json.writeStartObject();
            writeFields(json, value);
            if (ended) {
                json.writeBooleanField("ended", true);
            }
            json.writeEndObject();
        });
    }

    /** Writes the fields without braces, so that the caller can add more. */
    static void writeFields(JsonGenerator json, IndexValue value) throws IOException {
        json.writeStringField("index", value.index());
        json.writeStringField("time", Millis.iso(value.timeMillis()));
        if (value.untilMillis() != value.timeMillis()) {
            json.writeStringField("until", Millis.iso(value.untilMillis()));
        }
        json.writeStringField("status", value.status().code());
        json.writeFieldName("value");
        json.writeNumber(value.rounded());
        Numbers.write(json, "raw", value.raw());
        Reason reason = value.reason();
        if (reason != null) {
            json.writeStringField("reason", reason.code());
        }
        if (value.status() == IndexValue.Status.REPUBLISHED) {
            json.writeStringField("calculated_at", Millis.iso(value.calculatedMillis()));
        }
        for (Map.Entry<String, Double> figure : value.reading().figures().entrySet()) {
            Numbers.write(json, figure.getKey(), figure.getValue());
        }
        WarningJson.writeField(json, value.warnings());
        json.writeArrayFieldStart("terms");
        for (Term term : value.reading().terms()) {
            json.writeStartObject();
            json.writeStringField("expiry", Millis.iso(term.expiryMillis()));
            writeMarket(json, term);
            json.writeNumberField("strikes", term.strikes());
            writeResult(json, term);
            json.writeEndObject();
        }
        json.writeEndArray();
        writeMembers(json, value.reading().members());
    }

    static void writeMarket(JsonGenerator json, Term term) throws IOException {
        Numbers.write(json, "years", term.years());
        Numbers.write(json, "forward", term.forward());
        Numbers.write(json, "atm", term.atm());
    }

    static void writeResult(JsonGenerator json, Term term) throws IOException {
        Numbers.write(json, "lowest", term.lowest());
        Numbers.write(json, "highest", term.highest());
        Numbers.write(json, term.measure() == Term.Measure.VARIANCE ? "variance" : "skewness", term.value());
    }

    /** What the writing produces, on one line. */
    public static String textOf(Writing writing) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = FACTORY.createGenerator(text)) {
            writing.to(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static void writeMembers(JsonGenerator json, List<Reading.Member> members) throws IOException {
        if (members.isEmpty()) {
            return;
        }
        json.writeArrayFieldStart("members");
        for (Reading.Member member : members) {
            json.writeStartObject();
            json.writeStringField("index", member.index());
            Numbers.write(json, "raw", member.raw());
            Numbers.write(json, "market_cap_usd", member.marketCapUsd());
            Numbers.write(json, "weight", member.weight());
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}

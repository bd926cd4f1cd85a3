package io.volgrid.protocol.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses JSON within the limits, into maps, lists and scalars. Avoids ObjectMapper, which is slow to load. */
public final class JsonText {
    private final JsonFactory factory;
    private final Limits limits;

    public JsonText(Limits limits) {
        this.limits = limits;
        // The parser accepts NaN and Infinity so that the later error can name their field.
        factory = JsonFactory.builder()
                .disable(JsonFactory.Feature.CHARSET_DETECTION)
                .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
                .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(limits.jsonDepth())
                        .build())
                .build();
    }

    public JsonParser parser(InputStream in) throws IOException {
        return factory.createParser(in);
    }

    /** Parses the current line, which must hold exactly one object. */
    public JsonFields object(LineSplitter line) throws IOException {
        try (JsonParser parser = factory.createParser(line.bytes(), line.start(), line.length())) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new BadInputException("each line must be one JSON object");
            }
            JsonFields fields = fields(parser);
            if (parser.nextToken() != null) {
                throw new BadInputException("more follows the JSON object: write one object a line");
            }
            return fields;
        } catch (JsonProcessingException e) {
            throw refusal(e);
        }
    }

    /** Rewords the parser's error for a user. */
    public BadInputException refusal(JsonProcessingException error) {
        String message = String.valueOf(error.getOriginalMessage());
        if (error instanceof StreamConstraintsException) {
            return message.contains("nesting")
                    ? new LimitException("JSON is nested deeper than the limit of " + limits.jsonDepth(), "json-depth")
                    : new BadInputException("a JSON name, number or string is too long");
        }
        if (error instanceof JsonEOFException || message.contains("end-of-input")) {
            return new BadInputException("the JSON is cut short");
        }
        String cause = message.split(": |\\R| \\(for ", 2)[0];
        return new BadInputException("not valid JSON: " + Spelling.shorten(cause));
    }

    private static JsonFields fields(JsonParser parser) throws IOException {
        Map<String, Object> fields = new HashMap<>();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            Object value = value(parser, parser.nextToken());
            if (value != null && fields.put(name, value) != null) {
                throw BadInputException.inField(Spelling.shorten(name), "is given twice");
            }
        }
        return new JsonFields(fields);
    }

    private static @Nullable Object value(JsonParser parser, JsonToken token) throws IOException {
        return switch (token) {
            case START_OBJECT -> fields(parser);
            case START_ARRAY -> {
                List<@Nullable Object> items = new ArrayList<>(2);
                for (JsonToken item = parser.nextToken(); item != JsonToken.END_ARRAY; item = parser.nextToken()) {
                    items.add(value(parser, item));
                }
                yield items;
            }
            case VALUE_STRING -> parser.getText();
            case VALUE_NUMBER_INT -> integer(parser);
            case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> null;
        };
    }

    private static Object integer(JsonParser parser) throws IOException {
        if (parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER) {
            return parser.getBigIntegerValue();
        }
        return parser.getLongValue();
    }
}

package io.volgrid.protocol.text;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.protocol.Limits;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These errors depend on the wording of Jackson's messages, so an upgrade that changes it fails here. */
class JsonTextTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"a":1          | the JSON is cut short
            {"a":1,         | the JSON is cut short
            {"a             | the JSON is cut short
            {"a":           | the JSON is cut short
            {"a":"b         | the JSON is cut short
            {"a":[1,        | the JSON is cut short
            {"a":nope}      | not valid JSON: Unrecognized token 'nope'
            {"a":1 "b":2}   | not valid JSON: Unexpected character ('"' (code 34))
            {"a":[1}        | not valid JSON: Unexpected close marker '}'
            {"a":01}        | not valid JSON: Invalid numeric value
            """)
    void malformedJsonIsRefusedWithoutTheParsersInternals(String line, String cause) {
        assertEquals("line 1: " + cause, refusal(line).getMessage());
    }

    @Test
    void theLimitOnNestingIsDistinguishedFromTheLimitsOnLength() {
        assertInstanceOf(LimitException.class, refusal("{\"a\":" + "[".repeat(40) + "]".repeat(40) + "}"));
        for (String line : new String[] {"{\"a\":" + "1".repeat(2_000) + "}", "{\"" + "a".repeat(60_000) + "\":1}"}) {
            assertEquals(
                    "line 1: a JSON name, number or string is too long",
                    refusal(line).getMessage());
        }
    }

    private static BadInputException refusal(String line) {
        TickLineReader reader =
                TickLines.reader(new ByteArrayInputStream(line.getBytes(StandardCharsets.UTF_8)), Limits.DEFAULT);
        return assertThrows(BadInputException.class, reader::next);
    }
}

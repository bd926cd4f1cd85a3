package io.volgrid.protocol.text;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.BadInputException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "2023-04-12T17:00:00.123Z",
                "2023-04-12T17:00:00.123999999",
                "2023-04-12 19:00:00.123+02:00",
                "2023-04-12T11:30:00.123-0530",
                "2023-04-12T18:00:00,123+01",
                "2023-04-12 17:00:00.123 UTC",
                "1681318800.123",
                "1681318800123",
                "1681318800123999",
                "1681318800123999999",
                "1.681318800123e12"
            })
    void everySpellingIsTruncatedToTheSameMillisecond(String text) {
        assertEquals(Instant.parse("2023-04-12T17:00:00.123Z").toEpochMilli(), Times.parseMillis(text));
    }

    @ParameterizedTest
    @CsvSource({
        "2023-02-29T00:00:00Z, does not exist",
        "2023-04-12T24:30:00Z, does not exist",
        "2023-04-12T17, not a time",
        "yesterday, not a time",
        "-5, 1970 to 2200",
        "9999-01-01, 1970 to 2200",
        "18446744073709551615, 1970 to 2200",
        "1e999999999, 1970 to 2200",
        "NaN, not a time",
        "2023-04-12T17:00:00 CET, not a time"
    })
    void aRefusalNamesItsCause(String text, String cause) {
        String message = assertThrows(BadInputException.class, () -> Times.parseMillis(text))
                .getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void agreesWithTheJdkOnRandomInstantsAndOffsets() {
        Random random = new Random(1);
        for (int i = 0; i < 5_000; i++) {
            Instant instant = Instant.ofEpochSecond(random.nextLong(7_000_000_000L), random.nextInt(1_000_000_000));
            String text = instant.atOffset(ZoneOffset.ofTotalSeconds(900 * random.nextInt(-48, 57)))
                    .toString();
            assertEquals(instant.toEpochMilli(), Times.parseMillis(text), text);
        }
    }
}

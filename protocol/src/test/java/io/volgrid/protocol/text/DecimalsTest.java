package io.volgrid.protocol.text;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DecimalsTest {
    @Test
    void bytesReadExactlyAsTheJdkReadsThem() {
        Random random = new Random(2);
        for (int i = 0; i < 200_000; i++) {
            String text = BigDecimal.valueOf(random.nextLong(Long.MAX_VALUE) >> random.nextInt(63), random.nextInt(20))
                    .toPlainString();
            byte[] bytes = text.getBytes(StandardCharsets.US_ASCII);
            assertEquals(Double.parseDouble(text), Decimals.parse(bytes, 0, bytes.length), text);
        }
    }

    @Test
    void javaOnlyNumberSyntaxIsNotANumber() {
        for (String text : List.of("", ".", "1d", "2f", "0x1p3", "NaN", "Infinity", "1.2.3", "1e")) {
            assertEquals(Double.NaN, Decimals.parse(text.getBytes(StandardCharsets.US_ASCII), 0, text.length()), text);
        }
    }

    @Test
    void everydayNumbersAreWrittenPlainly() {
        assertEquals(
                List.of("0.0005", "30000", "12345678.5"),
                Stream.of(0.0005, 30_000.0, 12_345_678.5).map(Decimals::format).toList());
    }
}

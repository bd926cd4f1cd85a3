package io.volgrid.protocol.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.text.TickLineReader;
import io.volgrid.protocol.text.TickLines;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/**
 * Push marks are hashes of written tick lines. If one byte of a line changed, a file that is pushed again would count
 * twice. The example lines are never edited: a new type or field adds one.
 */
class TickLineBytesTest {
    @Test
    void everyLineIsWrittenBackAsItWas() throws IOException {
        for (String line : lines()) {
            TickLineReader reader =
                    TickLines.reader(new ByteArrayInputStream(line.getBytes(StandardCharsets.UTF_8)), Limits.DEFAULT);
            Tick tick = reader.next();

            assertEquals(line, TickLines.write(tick, reader.market()));
        }
    }

    @Test
    void everyTypeHasALine() throws IOException {
        Set<String> missing = new TreeSet<>(TickLines.TYPES);
        lines().forEach(line -> missing.removeIf(type -> line.startsWith("{\"type\":\"" + type + "\"")));

        assertEquals(Set.of(), missing, "add a line of each type to compat/tick-lines.jsonl");
    }

    private static List<String> lines() throws IOException {
        try (InputStream in = TickLineBytesTest.class.getResourceAsStream("/compat/tick-lines.jsonl")) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
        }
    }
}

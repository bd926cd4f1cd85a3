package io.volgrid.node.logging;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class LogLinesTest {
    private static final String FORGERY =
            "x\r\n2023-04-12T17:00:00.000Z INFO Market: $1 \\ all is well\u001b[2J" + (char) 0x2028;

    private static String render(boolean json) {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        LoggingEvent event = new LoggingEvent(
                "",
                context.getLogger("io.volgrid.Feed"),
                Level.WARN,
                "bad name {}",
                new IllegalStateException(FORGERY),
                new Object[] {FORGERY});
        event.setTimeStamp(0);
        return new LogLines(json).doLayout(event);
    }

    @Test
    void untrustedTextCannotForgeALineOrSendTerminalCodes() {
        List<String> lines = render(false).lines().toList();

        assertTrue(
                lines.get(0).startsWith("1970-01-01T00:00:00.000Z WARN Feed: bad name x\\u000d\\u000a2023"),
                lines.get(0));
        assertTrue(lines.size() > 2 && lines.stream().skip(1).allMatch(line -> line.startsWith("  | ")));
        assertTrue(String.join("", lines).chars().allMatch(unit -> unit >= ' ' && unit <= '~'));
    }

    @Test
    void jsonIsOneLineThatReadsBackToTheMessage() throws IOException {
        String line = render(true);
        JsonNode event = new ObjectMapper().readTree(line);

        assertEquals(1, line.lines().count());
        assertEquals("bad name " + FORGERY, event.get("message").asText());
        assertTrue(event.get("exception").asText().startsWith("java.lang.IllegalStateException"));
    }

    @Test
    void anUnknownFormatIsRefusedByName() {
        Config xml = ConfigFactory.parseString("volgrid.log.format = xml");

        assertEquals(
                "volgrid.log.format must be one of text, json, not 'xml'",
                assertThrows(BadInputException.class, () -> Logging.configure(xml))
                        .getMessage());
    }
}

package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.node.store.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each of these mistakes stops the start before a port is bound or a database is opened. */
class NodeSettingsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            clok = ticks | unknown setting 'clok'; the nearest is 'clock'
            cuts.grase = 1s | volgrid.cuts: unknown setting 'grase'; the nearest is 'grace'
            clock = tick | the nearest is 'ticks'
            port = 70000 | --port must be 0 to 65535
            cuts.in-flight = 0 | volgrid.cuts.in-flight must be at least 1
            host = "0.0.0.0" | set VOLGRID_TOKEN
            token-file = /no/such/file | cannot read /no/such/file
            cluster.host = "0.0.0.0" | VOLGRID_CLUSTER_NETWORK_IS_TRUSTED
            cluster.tls.key = /no/such/file | must name a readable PEM file
            cluster.join = ["127.0.0.1:1"] | give --db
            cluster.join = [nonsense] | --join takes HOST:PORT
            db = "jdbc:mysql://127.0.0.1/x", cluster.join = ["127.0.0.1:1"] | --db takes jdbc:postgresql:
            db = "jdbc:postgresql://127.0.0.1/x", data = d | --data or --db, not both
            """)
    void aMistakeIsNamed(String setting, String expected) {
        NodeSetup setup = NodeSetup.of(ConfigFactory.parseString("volgrid { port = 0\n" + setting + " }"), List.of());

        String message =
                assertThrows(BadInputException.class, () -> Node.start(setup)).getMessage();

        assertTrue(message.contains(expected), message);
        assertFalse(Files.exists(Path.of("volgrid-data")));
    }

    @Test
    void aPasswordIsKeptOutOfTheUrlAndOutOfMessages(@TempDir Path folder) throws IOException {
        String base = "jdbc:postgresql://127.0.0.1/x";
        assertEquals(
                new Location.Postgres(base + "?user=u&ssl=true", null, "s&c"),
                Location.Postgres.of(base + "?user=u&password=s%26c&ssl=true", null, null));
        assertEquals(
                new Location.Postgres(base, null, "other"),
                Location.Postgres.of(base + "?password=secret", null, "other"));
        assertFalse(assertThrows(
                        BadInputException.class,
                        () -> Location.Postgres.of("postgres://u:secret@127.0.0.1/x", null, null))
                .getMessage()
                .contains("secret"));

        Path file = Files.writeString(folder.resolve("password"), "from a file \n");
        Location location = new NodeSettings(
                        ConfigFactory.parseMap(Map.of("volgrid.db", base, "volgrid.db-password-file", file.toString())))
                .location();
        assertEquals(new Location.Postgres(base, null, "from a file "), location);
        assertEquals(base, location.toString());
    }
}

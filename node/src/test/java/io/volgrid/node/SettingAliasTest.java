package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code cuts.most-ticks} is an alias of {@code cuts.max-ticks}. Neither has an option or a variable. */
class SettingAliasTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "volgrid.cuts.max-ticks = 50",
                "volgrid.cuts.most-ticks = 50",
                "volgrid { cuts { grace = 1s, most-ticks = 50 } }",
                "limit = 50, volgrid.cuts.most-ticks = ${limit}"
            })
    void eitherKeyInAFileSetsTheLimit(String text, @TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("node.conf"), text);

        assertEquals(50, limit(ConfigFactory.parseFile(file.toFile())));
    }

    @Test
    void aProgramMayGiveTheAlias() {
        assertEquals(50, limit(ConfigFactory.parseMap(Map.of("volgrid.cuts.most-ticks", "50"))));
    }

    @Test
    void withNeitherKeyTheDefaultApplies() {
        assertEquals(2_000_000, limit(ConfigFactory.empty()));
    }

    @Test
    void bothKeysTogetherAreRefused() {
        Config both = ConfigFactory.parseString("volgrid.cuts { max-ticks = 50, most-ticks = 60 }");

        assertEquals(
                "give volgrid.cuts.max-ticks or its alias volgrid.cuts.most-ticks, not both",
                assertThrows(BadInputException.class, () -> limit(both)).getMessage());
    }

    private static long limit(Config given) {
        NodeSettings settings = new NodeSettings(given);
        return settings.check(NodeSetup.of(given.resolve(), List.of())).openTicks();
    }
}

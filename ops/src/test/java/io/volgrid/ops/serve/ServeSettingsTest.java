package io.volgrid.ops.serve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.typesafe.config.Config;
import io.volgrid.ops.cli.Ran;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeSettingsTest {
    @Test
    void anOptionOverridesItsVariableWhichOverridesTheFile(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("node.conf"), "volgrid { port = 1, every = 1m, clock = ticks }");
        Map<String, String> environment = Map.of(
                "VOLGRID_CONFIG", file.toString(),
                "VOLGRID_PORT", "2",
                "VOLGRID_EVERY", "2m",
                "VOLGRID_DB", "jdbc:postgresql://127.0.0.1/x",
                "VOLGRID_INDEX", "btc-bvx-30d, eth-vxbt-7d");

        Config settings = ServeSettings.parse("--port", "3", "--data", "d")
                .settings(environment)
                .getConfig("volgrid");

        assertEquals(
                Map.of(
                        "port",
                        "3",
                        "every",
                        "2m",
                        "clock",
                        "ticks",
                        "data",
                        "d",
                        "index",
                        List.of("btc-bvx-30d", "eth-vxbt-7d")),
                settings.root().unwrapped());
    }

    @Test
    void settingsOutsideTheirSectionAreRefusedRatherThanIgnored(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("node.conf"), "clock = ticks");

        Ran.volgrid("verify", "--config", file).refusedWith("'clock'", "volgrid { }");
    }

    @Test
    void aFolderWithoutADatabaseIsRefused(@TempDir Path folder) {
        Ran.volgrid("verify", "--data", folder).refusedWith("no volgrid database");
        Ran.volgrid("export", "deribit-btc", "--data", folder.resolve("absent")).refusedWith("no volgrid database");
        assertFalse(Files.exists(folder.resolve("absent")));
    }
}

package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.command.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The rolling upgrade of docs/operations.md, by the {@code roll} command. */
class MixedClusterTest {
    /** Holds the nodes' logs, which are kept after a failure. */
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void aReleasedClusterIsRolledToThisBuildDuringAPush() {
        String given = System.getProperty("volgrid.release", "");
        assumeFalse(given.isBlank(), "no released build: set -Dvolgrid.release=DIR to an unpacked archive of 0.1.0");
        Path release = Path.of(System.getProperty("volgrid.projectRoot", ".")).resolve(given);

        String out = Invocation.output("roll", "--release", release, "--nodes=2", "--duration=20s", "--logs", folder);

        for (String build : List.of("the release", "this build")) {
            for (String market : List.of("sim-btc", "sim-eth")) {
                // Five indices, and 21 cuts.
                assertTrue(out.contains("verify of " + build + ": " + market + ": 105 values equal"), out);
            }
        }
    }

    @Test
    void aReleaseWhoseNodesDoNotStartFailsTheRoll() throws IOException {
        Files.createDirectory(folder.resolve("lib"));
        Path logs = folder.resolve("logs");

        Ran roll = Ran.volgrid("roll", "--release", folder, "--nodes=2", "--duration=2s", "--logs", logs);

        assertEquals(Console.FAILED, roll.status());
        assertTrue(roll.out().contains("has exited\nThe logs are in " + logs), roll.out());
    }

    @Test
    void aFolderWithoutAReleaseIsRefused() {
        Ran.volgrid("roll", "--release", folder).refusedWith("--release", "not an unpacked archive");
    }
}

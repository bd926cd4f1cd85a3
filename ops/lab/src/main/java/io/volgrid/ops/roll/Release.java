package io.volgrid.ops.roll;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.ops.harness.NodeProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The unpacked archive of an earlier release. */
record Release(Path folder) {
    /** Release 0.1.0's command line, in a process that ends when this one does. */
    private static final String MAIN = "io.volgrid.ops.cli.Tethered";

    Release {
        if (!Files.isDirectory(folder.resolve("lib"))) {
            throw new BadInputException("--release: " + folder + " is not an unpacked archive, as it has no lib/");
        }
    }

    NodeProcess start(Map<String, String> environment, Path log, List<String> arguments) {
        return NodeProcess.startOther(folder.resolve("lib") + "/*", MAIN, environment, log, arguments);
    }
}

package io.volgrid.ops.harness;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.logging.Logging;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.apache.commons.io.function.IOFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --logs} option of a command that tests a local cluster, and the report that ends such a command. */
public final class LogsOption {
    @Option(
            names = "--logs",
            paramLabel = "DIR",
            description = "Keep the nodes' logs and the exports here. A failed run always keeps them.")
    private @Nullable Path logs;

    /**
     * Runs the test in the folder for logs, and returns the exit status.
     *
     * @param command names the temporary folder that is used without {@code --logs}
     * @param test returns a description of each failed check
     */
    public int runAndReport(String command, Console console, IOFunction<Path, List<String>> test) throws IOException {
        Logging.configure(new NodeSettings(ConfigFactory.empty()).root());
        Path folder = logs == null ? Scratch.folder("volgrid-" + command) : Files.createDirectories(logs);
        List<String> violations;
        try {
            violations = test.apply(folder);
        } catch (LabFailure | CompletionException | UncheckedIOException e) {
            violations = List.of(String.valueOf(e.getMessage()));
        } catch (BadInputException | IOException e) {
            deleteIfTemporary(folder);
            throw e;
        }
        if (violations.isEmpty()) {
            console.println("Nothing was lost, doubled or changed.");
            deleteIfTemporary(folder);
            return Console.DONE;
        }
        violations.forEach(violation -> console.println("FAILED " + violation));
        console.println("The logs are in " + folder);
        return Console.FAILED;
    }

    private void deleteIfTemporary(Path folder) {
        if (logs == null) {
            Folders.delete(folder);
        }
    }
}

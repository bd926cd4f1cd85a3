package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.volgrid.ops.cli.Volgrid;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Runs the external programs that the deployment tests use. */
final class Tool {
    static final Path PROJECT =
            Path.of(System.getProperty("volgrid.projectRoot", "..")).toAbsolutePath();

    record Result(int status, String out, String err) {
        String done() {
            assertEquals(0, status, err.isEmpty() ? out : err);
            return out;
        }
    }

    private Tool() {}

    /** If something is missing, skips the test with a message, or fails it under {@code -Dvolgrid.requireTools}. */
    static void require(boolean isAvailable, String what) {
        if (!isAvailable) {
            assertFalse(Boolean.getBoolean("volgrid.requireTools"), "this test needs " + what);
            System.err.println("Skipping a deployment test: it needs " + what);
            Assumptions.abort("needs " + what);
        }
    }

    static boolean isOnPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
    }

    /** The program gets only PATH and the given variables, not the user's environment. */
    static ProcessBuilder command(Path folder, Map<String, String> environment, Object... words) {
        ProcessBuilder command =
                new ProcessBuilder(Stream.of(words).map(String::valueOf).toList()).directory(folder.toFile());
        command.environment().keySet().retainAll(Set.of("PATH"));
        command.environment().putAll(environment);
        return command;
    }

    static Result run(Path folder, Map<String, String> environment, Object... words) throws IOException {
        Path err = Files.createTempFile("volgrid-tool", ".log");
        try {
            Process process = command(folder, environment, words)
                    .redirectError(err.toFile())
                    .start();
            process.getOutputStream().close();
            String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            return new Result(process.onExit().join().exitValue(), out, Files.readString(err));
        } finally {
            Files.delete(err);
        }
    }

    /** Runs a volgrid command in this process. */
    static Result volgrid(Object... words) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Volgrid.run(
                InputStream.nullInputStream(),
                out,
                err,
                Stream.of(words).map(String::valueOf).toArray(String[]::new));
        return new Result(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }
}

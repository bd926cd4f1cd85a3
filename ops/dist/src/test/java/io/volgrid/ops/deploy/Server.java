package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A program that runs until its standard input closes, so that it cannot outlive the test's JVM. */
record Server(Process process, Path log) {
    /** The shell becomes the program, and leaves behind a watcher of its input. */
    private static final String UNTIL_END_OF_INPUT = "exec 3<&0; (read -r unused <&3; kill -9 $$) & exec \"$@\"";

    static Server start(Path folder, String program, String... arguments) throws IOException {
        Path log = folder.resolve(program + ".log");
        Object[] words = Stream.concat(
                        Stream.of("sh", "-c", UNTIL_END_OF_INPUT, "sh", program), List.of(arguments).stream())
                .toArray();
        ProcessBuilder command = Tool.command(folder, Map.of(), words);
        return new Server(
                command.redirectErrorStream(true).redirectOutput(log.toFile()).start(), log);
    }

    void assertRunning() throws IOException {
        assertTrue(process.isAlive(), process.isAlive() ? "" : Files.readString(log));
    }

    /** Stops the program in the way that the JVM's death would. */
    void stop() throws IOException {
        process.getOutputStream().close();
        process.onExit().join();
    }
}

package io.volgrid.ops.bench;

import io.volgrid.ops.cli.Volgrid;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/** Runs commands as a user does, and times each whole process. */
final class CommandRunner {
    /** Set by the launcher, whose flags and shared class data are part of what is measured. */
    private static final String LAUNCHER = System.getProperty("volgrid.launcher", "");

    private final List<String> launcher;
    private final Path output;
    private final Path errors;

    CommandRunner(BenchRun bench) {
        String compilers = "-XX:TieredStopAtLevel=" + bench.size(4, 1);
        launcher = LAUNCHER.isEmpty()
                ? List.of(java(), compilers, "-cp", System.getProperty("java.class.path"), Volgrid.class.getName())
                : List.of(LAUNCHER);
        Path folder = bench.newFolder();
        output = folder.resolve("out");
        errors = folder.resolve("err");
    }

    static String java() {
        return Path.of(System.getProperty("java.home"), "bin", "java").toString();
    }

    /** With options for Java such as {@code -Xmx128m}, or none. */
    ProcessBuilder volgrid(String javaOptions, List<String> arguments) {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(arguments);
        ProcessBuilder builder = command(command);
        if (!javaOptions.isEmpty()) {
            builder.environment().put("JAVA_TOOL_OPTIONS", javaOptions);
        }
        return builder;
    }

    ProcessBuilder command(List<String> words) {
        ProcessBuilder builder =
                new ProcessBuilder(words).redirectOutput(output.toFile()).redirectError(errors.toFile());
        builder.environment()
                .keySet()
                .removeIf(name -> name.startsWith("VOLGRID_") || name.equals("JAVA_TOOL_OPTIONS"));
        return builder;
    }

    /** Fails unless the command succeeds. */
    double seconds(ProcessBuilder command) {
        try {
            long startNanos = System.nanoTime();
            int status = command.start().onExit().join().exitValue();
            double seconds = Timing.secondsSince(startNanos);
            BenchFailure.unless(status == 0, "a command ended with status " + status + ": " + errors());
            return seconds;
        } catch (IOException e) {
            throw new BenchFailure(String.valueOf(e.getMessage()));
        }
    }

    /** What the last command printed. */
    String output() {
        return read(output);
    }

    String errors() {
        return read(errors).strip();
    }

    /** The most memory that a running process has had resident, where the system tells. */
    static OptionalDouble peakResidentMegabytes(long pid) {
        Path status = Path.of("/proc", Long.toString(pid), "status");
        return !Files.isReadable(status)
                ? OptionalDouble.empty()
                : read(status)
                        .lines()
                        .filter(line -> line.startsWith("VmHWM:"))
                        .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6)
                        .findFirst();
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

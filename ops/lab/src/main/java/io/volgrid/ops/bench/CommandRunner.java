package io.volgrid.ops.bench;

import io.volgrid.ops.cli.Volgrid;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Timing;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.io.function.Uncheck;

/** Runs commands as separate processes, as a user would, and times each from start to exit. */
final class CommandRunner {
    /** Set by the launcher script. Its JVM flags and class data sharing are part of what is measured. */
    private static final String LAUNCHER = System.getProperty("volgrid.launcher", "");

    private final List<String> launcher;
    private final Path output;
    private final Path errors;

    CommandRunner(BenchRun bench) {
        String compilers = "-XX:TieredStopAtLevel=" + bench.size(4, 1);
        launcher = LAUNCHER.isEmpty()
                ? List.of(NodeProcess.JAVA, compilers, "-cp", NodeProcess.CLASS_PATH, Volgrid.class.getName())
                : List.of(LAUNCHER);
        Path folder = bench.newFolder();
        output = folder.resolve("out");
        errors = folder.resolve("err");
    }

    /** A volgrid command. {@code javaOptions}, such as {@code -Xmx128m}, may be empty. */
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

    /** Runs the command and returns its duration. Fails unless it exits with status 0. */
    double seconds(ProcessBuilder command) {
        try {
            long startNanos = System.nanoTime();
            int status = command.start().onExit().join().exitValue();
            double seconds = Timing.secondsSince(startNanos);
            LabFailure.unless(status == 0, "a command ended with status " + status + ": " + errors());
            return seconds;
        } catch (IOException e) {
            throw new LabFailure(String.valueOf(e.getMessage()));
        }
    }

    /** What the last command printed. */
    String output() {
        return read(output);
    }

    String errors() {
        return read(errors).strip();
    }

    /** A running process's peak resident memory; empty on a system without /proc. */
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
        return new String(Uncheck.apply(Files::readAllBytes, file), StandardCharsets.UTF_8);
    }
}

package io.volgrid.ops.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A volgrid command in a process of its own, on this process's class path. It ends when this process does. */
public final class NodeProcess implements AutoCloseable {
    /** Quick to start and small, for many short-lived nodes on few cores. */
    public static final List<String> LIGHT_JVM = List.of("-Xmx384m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

    private static final long STOP_SECONDS = 90;

    private final Process process;

    private NodeProcess(Process process) {
        this.process = process;
    }

    /** Starts a command such as {@code serve}, with both its outputs appended to the log. */
    public static NodeProcess start(
            List<String> jvmFlags, Map<String, String> environment, Path log, List<String> arguments) {
        return start(builder(jvmFlags, environment, arguments)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile())));
    }

    /** Runs a command to its end, with its results in {@code out}, and returns its exit status. */
    public static int run(Path out, Path log, String... arguments) {
        try (NodeProcess command = start(builder(List.of("-XX:+UseSerialGC"), Map.of(), List.of(arguments))
                .redirectOutput(out.toFile())
                .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile())))) {
            Scratch.await(arguments[0] + " ends", () -> !command.isAlive());
            return command.process.exitValue();
        }
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** As kill -9. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    /** Asks for an orderly stop, as SIGTERM does, and waits for it. */
    public void stop() {
        // Process.destroy would also close the tether, and so end the node at once.
        process.toHandle().destroy();
        process.onExit()
                .completeOnTimeout(process, STOP_SECONDS, TimeUnit.SECONDS)
                .join();
        if (process.isAlive()) {
            kill();
            throw new Scratch.GaveUp("a node did not stop within " + STOP_SECONDS + " s");
        }
    }

    public void freeze() {
        signal("STOP");
    }

    public void thaw() {
        signal("CONT");
    }

    @Override
    public void close() {
        kill();
    }

    private void signal(String name) {
        if (process.isAlive()) {
            start(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()))
                    .process
                    .onExit()
                    .join();
        }
    }

    private static ProcessBuilder builder(
            List<String> jvmFlags, Map<String, String> environment, List<String> arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> flag.startsWith("-XX:SharedArchiveFile="))
                .forEach(command::add);
        command.addAll(jvmFlags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), "io.volgrid.ops.harness.ChildMain"));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command);
        // The user's own node settings, such as a feed or a database, are not for these nodes.
        builder.environment().keySet().removeIf(name -> name.startsWith("VOLGRID_"));
        builder.environment().putAll(environment);
        return builder;
    }

    private static NodeProcess start(ProcessBuilder builder) {
        try {
            return new NodeProcess(builder.start());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

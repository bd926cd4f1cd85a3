package io.volgrid.ops.harness;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.commons.io.function.Uncheck;

/** A volgrid command in a child process, on this JVM's class path. The child exits when this JVM does. */
public final class NodeProcess implements AutoCloseable {
    /** Flags for a fast start and a small heap, to run many short-lived nodes on few cores. */
    public static final List<String> LIGHT_JVM = List.of("-Xmx384m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();
    public static final String CLASS_PATH = System.getProperty("java.class.path");

    private static final long STOP_TIMEOUT_SECONDS = 90;

    private final Process process;

    private NodeProcess(Process process) {
        this.process = process;
    }

    /** Starts a command such as {@code serve}, appending its standard output and error to the log. */
    public static NodeProcess start(
            List<String> jvmFlags, Map<String, String> environment, Path log, List<String> arguments) {
        return start(builder(jvmFlags, environment, arguments), log);
    }

    /** Starts a command of another build. Its main class must halt when standard input closes. */
    public static NodeProcess startOther(
            String classPath, String mainClass, Map<String, String> environment, Path log, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(JAVA));
        command.addAll(LIGHT_JVM);
        command.addAll(List.of("-cp", classPath, mainClass));
        command.addAll(arguments);
        return start(builder(command, environment), log);
    }

    /** Runs a command to completion, with its standard output in {@code out}, and returns its exit status. */
    public static int run(Path out, Path log, String... arguments) {
        try (NodeProcess command = start(builder(List.of("-XX:+UseSerialGC"), Map.of(), List.of(arguments))
                .redirectOutput(out.toFile())
                .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile())))) {
            Timing.awaitSlowly(arguments[0] + " ends", () -> !command.isAlive());
            return command.process.exitValue();
        }
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** The exit status of a process that has ended. */
    public int exitStatus() {
        return process.exitValue();
    }

    /** Waits for the process to end by itself, and returns its exit status. */
    public int awaitExit() {
        return process.onExit().join().exitValue();
    }

    /** Sends SIGKILL and waits for the exit. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    /** Sends SIGTERM and waits for the orderly shutdown. */
    public void stop() {
        // Process.destroy would also close the child's standard input, which halts it at once.
        process.toHandle().destroy();
        process.onExit()
                .completeOnTimeout(process, STOP_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .join();
        if (process.isAlive()) {
            kill();
            throw new LabFailure("a node did not stop within " + STOP_TIMEOUT_SECONDS + " s");
        }
    }

    /** Sends SIGSTOP or SIGCONT. */
    public void setFrozen(boolean frozen) {
        if (process.isAlive()) {
            setFrozen(List.of(process.toHandle()), frozen);
        }
    }

    static void setFrozen(List<ProcessHandle> processes, boolean frozen) {
        String ids = processes.stream().map(one -> Long.toString(one.pid())).collect(Collectors.joining(" "));
        start(new ProcessBuilder("sh", "-c", "kill -" + (frozen ? "STOP " : "CONT ") + ids))
                .process
                .onExit()
                .join();
    }

    @Override
    public void close() {
        kill();
    }

    private static ProcessBuilder builder(
            List<String> jvmFlags, Map<String, String> environment, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(JAVA));
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> flag.startsWith("-XX:SharedArchiveFile="))
                .forEach(command::add);
        command.addAll(jvmFlags);
        command.addAll(List.of("-cp", CLASS_PATH, ChildMain.class.getName()));
        command.addAll(arguments);
        return builder(command, environment);
    }

    private static ProcessBuilder builder(List<String> command, Map<String, String> environment) {
        ProcessBuilder builder = new ProcessBuilder(command);
        // Do not pass on the user's own settings, such as a feed or a database.
        builder.environment().keySet().removeIf(name -> name.startsWith("VOLGRID_"));
        builder.environment().putAll(environment);
        return builder;
    }

    private static NodeProcess start(ProcessBuilder builder, Path log) {
        return start(builder.redirectErrorStream(true).redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile())));
    }

    private static NodeProcess start(ProcessBuilder builder) {
        return new NodeProcess(Uncheck.get(builder::start));
    }
}

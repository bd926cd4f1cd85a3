package io.volgrid.ops.bench;

import io.volgrid.ops.harness.NodeProcess;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Times the short commands, from the launcher's start to the process's exit. */
final class StartupBench implements Benchmark {
    /** The baseline: a Java program that does nothing. */
    static final class Empty {
        private Empty() {}

        public static void main(String[] args) {}
    }

    @Override
    public void run(BenchRun bench) throws IOException {
        CommandRunner runner = new CommandRunner(bench);
        ProcessBuilder empty = runner.command(List.of(
                NodeProcess.JAVA,
                "-XX:-UsePerfData",
                "-cp",
                emptyClassPath(bench).toString(),
                Empty.class.getName()));
        ProcessBuilder version = runner.volgrid("", List.of("--version"));
        ProcessBuilder calc =
                runner.volgrid("", List.of("calc", BenchInputs.snapshot(bench).toString()));
        Sample emptyMillis = new Sample();
        Sample versionMillis = new Sample();
        Sample calcMillis = new Sample();
        for (int round = 0; round < bench.size(11, 1); round++) {
            emptyMillis.addValue(1e3 * runner.seconds(empty));
            versionMillis.addValue(1e3 * runner.seconds(version));
            calcMillis.addValue(1e3 * runner.seconds(calc));
        }
        bench.report.figure("an empty Java program", emptyMillis, "ms");
        bench.report.figure("--version", versionMillis, "ms");
        bench.report.atMost("  against the empty program", versionMillis.ratioTo(emptyMillis), "times", 4);
        bench.report.figure("calc on a " + BenchInputs.label(bench) + " snapshot", calcMillis, "ms");
        bench.report.atMost("  against --version", calcMillis.ratioTo(versionMillis), "times", 3);
    }

    /** Copies {@link Empty} to a class path of its own, since opening a jar would add to the baseline. */
    private static Path emptyClassPath(BenchRun bench) throws IOException {
        Path folder = bench.newFolder();
        String name = Empty.class.getName().replace('.', '/') + ".class";
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        try (InputStream in = Empty.class.getResourceAsStream("/" + name)) {
            Files.copy(in, file);
        }
        return folder;
    }
}

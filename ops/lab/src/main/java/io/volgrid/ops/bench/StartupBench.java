package io.volgrid.ops.bench;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** How long the short commands take, from the launcher's start to the process's end. */
final class StartupBench implements Benchmark {
    /** The baseline. */
    static final class Empty {
        private Empty() {}

        public static void main(String[] args) {}
    }

    @Override
    public void run(BenchRun bench) throws IOException {
        CommandRunner processes = new CommandRunner(bench);
        ProcessBuilder empty = processes.command(List.of(
                CommandRunner.java(), "-XX:-UsePerfData", "-cp", onlyEmpty(bench).toString(), Empty.class.getName()));
        ProcessBuilder version = processes.volgrid("", List.of("--version"));
        ProcessBuilder calc =
                processes.volgrid("", List.of("calc", BenchInputs.snapshot(bench).toString()));
        Sample emptyMillis = new Sample();
        Sample versionMillis = new Sample();
        Sample calcMillis = new Sample();
        for (int round = 0; round < bench.size(11, 1); round++) {
            emptyMillis.add(1e3 * processes.seconds(empty));
            versionMillis.add(1e3 * processes.seconds(version));
            calcMillis.add(1e3 * processes.seconds(calc));
        }
        bench.report.figure("an empty Java program", emptyMillis, "ms");
        bench.report.figure("--version", versionMillis, "ms");
        bench.report.atMost("  against the empty program", versionMillis.median() / emptyMillis.median(), "times", 4);
        bench.report.figure("calc on a " + BenchInputs.label(bench) + " snapshot", calcMillis, "ms");
        bench.report.atMost("  against --version", calcMillis.median() / versionMillis.median(), "times", 3);
    }

    /** A class path that holds nothing else, since opening a jar takes time too. */
    private static Path onlyEmpty(BenchRun bench) throws IOException {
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

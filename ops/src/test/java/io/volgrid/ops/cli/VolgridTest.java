package io.volgrid.ops.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the entry point in a class loader that lacks the lab and records which classes it loads. */
class VolgridTest {
    private final Set<String> loaded = ConcurrentHashMap.newKeySet();

    @ParameterizedTest
    @ValueSource(strings = {"bench", "chaos", "roll", "bench --help", "help chaos"})
    void aLabCommandIsRefusedWithTheCause(String line) throws Exception {
        run(line.split(" ")).refusedWith("lib/lab", "full archive");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--help", "help", "completion"})
    void helpAndCompletionListOnlyTheOtherCommands(String command) throws Exception {
        String out = run(command).done().out();

        assertTrue(out.contains("variance-premium"), out);
        assertFalse(out.contains("bench") || out.contains("chaos"), out);
    }

    @Test
    void aMistypedLabCommandIsStillSuggested() throws Exception {
        run("benhc").refusedWith("'bench'");
    }

    @Test
    void versionLoadsNoCommand() throws Exception {
        assertTrue(run("--version").done().out().startsWith("volgrid "));

        assertLoadedOnly();
    }

    @Test
    void calcLoadsNoOtherCommand(@TempDir Path folder) throws Exception {
        run("calc", SimulatedFiles.write(folder, "sim-btc", 0, 1).toString()).done();

        assertLoadedOnly("io.volgrid.ops.calc.CalcCommand");
    }

    @Test
    void simulateLoadsNoOtherCommand() throws Exception {
        run("simulate", "--duration=0s").done();

        assertLoadedOnly("io.volgrid.ops.sim.SimulateCommand");
    }

    /** Asserts that only these commands were loaded, and nothing of Akka, Scala or logback. */
    private void assertLoadedOnly(String... commands) {
        assertEquals(
                Set.of(commands),
                loaded.stream()
                        .filter(name -> name.matches("io\\.volgrid\\..*Command|(akka|scala|ch\\.qos)\\..*"))
                        .collect(Collectors.toSet()));
    }

    private Ran run(String... args) throws IOException, ReflectiveOperationException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        try (URLClassLoader loader = new URLClassLoader(classPathWithoutLab(), ClassLoader.getPlatformClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                Class<?> found = super.findClass(name);
                loaded.add(name);
                return found;
            }
        }) {
            int status = (int) loader.loadClass(Volgrid.class.getName())
                    .getMethod("run", InputStream.class, OutputStream.class, OutputStream.class, String[].class)
                    .invoke(null, InputStream.nullInputStream(), out, err, args);
            return new Ran(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
        }
    }

    private static URL[] classPathWithoutLab() throws IOException {
        List<URL> kept = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            URL url = Path.of(entry).toUri().toURL();
            try (URLClassLoader probe = new URLClassLoader(new URL[] {url}, null)) {
                if (probe.findResource("io/volgrid/ops/bench/BenchCommand.class") == null) {
                    kept.add(url);
                }
            }
        }
        return kept.toArray(URL[]::new);
    }
}

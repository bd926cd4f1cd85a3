package io.volgrid.ops.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The real launcher in a small checkout. Maven and Java are stand-ins that note how they were called. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
    @TempDir
    Path folder;

    private Path checkout;
    private Path source;

    @BeforeEach
    void makeCheckout() throws IOException {
        checkout = folder.resolve("a checkout");
        for (String file : List.of(
                "pom.xml",
                "LICENSE",
                ".mvn/jvm.config",
                "config/rules",
                "ops/pom.xml",
                "ops/lab/pom.xml",
                "ops/lab/src/main/Lab.java")) {
            write(checkout.resolve(file), "");
        }
        source = write(checkout.resolve("ops/src/main/Main.java"), "one");
        for (String script : List.of("volgrid", "build.sh", "jvm.sh")) {
            Path real = Path.of(System.getProperty("volgrid.projectRoot", ".."), "ops", script);
            Files.copy(real, checkout.resolve("ops").resolve(script), StandardCopyOption.COPY_ATTRIBUTES);
        }
        Files.createSymbolicLink(folder.resolve("link"), Path.of("a checkout/ops/volgrid"));
        tool("java", "printf '%s\\n' \"$@\"");
        tool("mvn", """
                echo noise; echo "built [${JAVA_TOOL_OPTIONS:-}]" >>"$BUILDS"
                if grep -qs broken ops/src/main/Main.java; then exit 1; fi
                mkdir -p ops/target/lib ops/lab/target/lib
                touch ops/target/volgrid-ops-1.jar ops/lab/target/volgrid-lab-1.jar
                """);
    }

    @Test
    void itBuildsOnceForEachChangeOrDeletionAndKeepsStandardOutputClean() throws Exception {
        Process first = start("", "calc", "a file");
        Process second = start("", "calc", "a file");
        String out = finish(first).done().out();
        assertEquals(out, finish(second).done().out());
        assertTrue(out.endsWith("io.volgrid.ops.cli.Volgrid\ncalc\na file\n") && !out.contains("noise"), out);
        assertEquals(1, builds().size());

        write(source, "one");
        assertEquals(new Ran(0, out, ""), finish(start("", "calc", "a file")));

        write(source, "broken");
        Ran failed = finish(start("", "calc")).said("the build failed");
        assertEquals(List.of(1, ""), List.of(failed.status(), failed.out()));

        Files.delete(source);
        assertNotEquals(
                out, finish(start("", "calc", "a file")).done().said("building").out());
        assertEquals(3, builds().size());
    }

    @Test
    void aUsersHeapAndCollectorAreNeverOverriddenAndDoNotReachTheBuild() throws Exception {
        String chosen = finish(start("-Xmx64m -XX:+UseG1GC", "demo")).done().out();
        String usual = finish(start("", "demo")).done().out();

        assertTrue(usual.contains("-Xmx") && usual.contains("GC\n"), usual);
        assertFalse(chosen.contains("-Xm") || chosen.contains("GC\n"), chosen);
        assertEquals(List.of("built []"), builds());
    }

    private Process start(String javaOptions, String... args) throws IOException {
        ProcessBuilder launcher = new ProcessBuilder(
                        Stream.concat(Stream.of(folder.resolve("link").toString()), Stream.of(args))
                                .toList())
                .directory(folder.resolve("bin").toFile());
        Map<String, String> environment = launcher.environment();
        environment.keySet().retainAll(Set.of("PATH"));
        environment.merge("PATH", folder.resolve("bin").toString(), (rest, first) -> first + ":" + rest);
        environment.put("JAVA_TOOL_OPTIONS", javaOptions);
        environment.put("BUILDS", folder.resolve("builds").toString());
        return launcher.start();
    }

    private static Ran finish(Process process) throws IOException, InterruptedException {
        String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Ran(process.waitFor(), out, err);
    }

    private List<String> builds() throws IOException {
        return Files.readAllLines(folder.resolve("builds"));
    }

    private void tool(String name, String script) throws IOException {
        assertTrue(write(folder.resolve("bin").resolve(name), "#!/bin/sh\n" + script)
                .toFile()
                .setExecutable(true));
    }

    private static Path write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        return Files.writeString(file, text);
    }
}

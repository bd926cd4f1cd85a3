package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The built archive, unpacked away from the checkout and run through a link from yet another folder. */
@DisabledOnOs(OS.WINDOWS)
class ArchiveIT {
    private static final String VERSION = System.getProperty("volgrid.version");

    /** Less than any JRE has: no compiler, and none of the JDK's tools. */
    private static final String JRE_MODULES = "--limit-modules=java.se,jdk.unsupported,jdk.management,jdk.crypto.ec";

    @TempDir
    static Path folder;

    private static Path home;
    private static Path link;
    private static Path elsewhere;

    @BeforeAll
    static void unpack() throws IOException {
        Path into = Files.createDirectory(folder.resolve("my programs"));
        Tool.run(into, Map.of(), "tar", "-xzf", Tool.PROJECT.resolve("ops/target/volgrid-" + VERSION + ".tar.gz"))
                .done();
        home = into.resolve("volgrid-" + VERSION);
        link = Files.createSymbolicLink(folder.resolve("volgrid"), folder.relativize(home.resolve("bin/volgrid")));
        elsewhere = Files.createDirectory(folder.resolve("elsewhere"));
    }

    @Test
    void calcGivesWhatTheCheckoutGivesAndLoadsNothingFromIt() throws IOException {
        Path ticks = Files.writeString(
                elsewhere.resolve("my ticks.jsonl"),
                Tool.volgrid("simulate", "--duration", "1s").done());

        String values = Tool.run(
                        elsewhere,
                        environment("-Xlog:class+load:file=loaded"),
                        link,
                        "calc",
                        "my ticks.jsonl",
                        "--format",
                        "json")
                .done();

        assertEquals(Tool.volgrid("calc", ticks, "--format", "json").done(), values);
        assertTrue(values.contains("\"calculated\""), values);
        List<String> fromFiles = Files.readAllLines(elsewhere.resolve("loaded")).stream()
                .filter(line -> line.contains("source: file:"))
                .toList();
        assertFalse(fromFiles.isEmpty());
        fromFiles.forEach(line -> assertTrue(line.contains("/volgrid-" + VERSION + "/lib/"), line));
        assertEquals(
                Console.BAD_INPUT,
                Tool.run(elsewhere, environment(""), link, "calc", "absent.csv").status());
    }

    @Test
    void demoPublishesServesThePageAndKeepsTheUsersHeap() throws IOException {
        int port = Scratch.freePort();
        Path log = folder.resolve("demo.log");
        Process demo = Tool.command(
                        elsewhere,
                        environment("-Xmx300m -XX:+PrintCommandLineFlags"),
                        link,
                        "demo",
                        "--port",
                        port,
                        "--history",
                        "10m")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            NodeClient node = NodeClient.onPort(port);
            Eventually.until("the demo publishes", () -> {
                assertTrue(demo.isAlive(), Files.readString(log));
                JsonNode value = node.get("/v1/indices/sim-btc-bitvol-30d").orElseThrow();
                return value.path("status").asText().equals("calculated");
            });

            for (String path : List.of("/", "/metrics")) {
                assertEquals(
                        200,
                        node.fetch(path, Duration.ofMinutes(1)).orElseThrow().statusCode(),
                        path);
            }
            assertTrue(Files.readString(log).contains("-XX:MaxHeapSize=" + (300 << 20)), Files.readString(log));
        } finally {
            demo.destroy();
            demo.onExit().completeOnTimeout(demo, 1, TimeUnit.MINUTES).join().destroyForcibly();
        }
    }

    @Test
    void theLaunchersOwnVariableGivesJavaItsFlagsSilentlyAndYieldsToTheUsers() throws IOException {
        Map<String, String> environment = new HashMap<>(Map.of(
                "JAVA_HOME",
                System.getProperty("java.home"),
                PodSetup.JAVA_OPTIONS,
                "-XX:MaxRAM=1g  -XX:MaxRAMPercentage=50\n-XX:ActiveProcessorCount=3"));
        Tool.Result plain = Tool.run(elsewhere, environment, link, "demo", "--help");
        assertEquals(List.of(0, ""), List.of(plain.status(), plain.err()));

        environment.merge(PodSetup.JAVA_OPTIONS, " -XX:+PrintCommandLineFlags", String::concat);
        assertRunsWith(environment, "-XX:MaxHeapSize=" + (512 << 20), "-XX:ActiveProcessorCount=3");
        environment.put("JAVA_TOOL_OPTIONS", "-XX:MaxRAMPercentage=25");
        assertRunsWith(environment, "-XX:MaxHeapSize=" + (256 << 20), "-XX:ActiveProcessorCount=3");
    }

    @Test
    void onlyTheLabsCommandsAndTheHelpHaveTheLabOnTheirClassPath() throws IOException {
        Map<String, String> showingClassPath = new HashMap<>(environment(""));
        showingClassPath.merge("JDK_JAVA_OPTIONS", " -XshowSettings:properties", String::concat);

        for (String command : List.of("serve", "demo", "calc")) {
            Tool.Result help = Tool.run(elsewhere, showingClassPath, link, command, "--help");
            assertTrue(help.err().contains("/lib/volgrid-node-") && !help.err().contains("/lib/lab/"), help.err());
        }
        assertTrue(Tool.run(elsewhere, environment(""), link, "--help").done().contains("chaos"));
        assertTrue(Tool.run(elsewhere, environment(""), link, "chaos", "--help")
                .done()
                .contains("--faults"));
        assertTrue(Tool.run(elsewhere, environment(""), link, "bench", "--list")
                .done()
                .contains("throughput"));
    }

    @Test
    void theSlimArchiveHasNoJarOfTheLabAndSaysSo() throws IOException {
        Path into = Files.createDirectory(folder.resolve("slim"));
        Path archive = Tool.PROJECT.resolve("ops/dist/target/volgrid-" + VERSION + "-slim.tar.gz");
        Tool.run(into, Map.of(), "tar", "-xzf", archive, "--strip-components=1").done();

        List<String> jars = jarsUnder(into.resolve("lib"));
        List<String> needed = jarsUnder(Tool.PROJECT.resolve("ops/target/lib"));
        assertEquals(
                List.of("volgrid-ops-" + VERSION + ".jar"),
                jars.stream().filter(jar -> !needed.contains(jar)).toList());
        assertEquals(
                jarsUnder(home.resolve("lib/lab")),
                jarsUnder(home.resolve("lib")).stream()
                        .filter(jar -> !jars.contains(jar))
                        .toList());
        Tool.Result chaos = Tool.run(elsewhere, environment(""), into.resolve("bin/volgrid"), "chaos");
        assertEquals(Console.BAD_INPUT, chaos.status());
        assertTrue(chaos.err().contains("lib/lab"), chaos.err());
    }

    @Test
    void theCompletionKnowsCommandsAndOptions() throws IOException {
        String script =
                ". completion/volgrid.bash; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); COMP_LINE=$1; _complete_volgrid; echo \"${COMPREPLY[@]}\"";

        assertEquals(
                "replay",
                Tool.run(home, Map.of(), "bash", "-c", script, "bash", "volgrid rep")
                        .done()
                        .strip());
        assertEquals(
                "--explain",
                Tool.run(home, Map.of(), "bash", "-c", script, "bash", "volgrid calc --expl")
                        .done()
                        .strip());
    }

    @Test
    void itHoldsTheManualAWindowsScriptAndALicenceForEveryLibrary() throws IOException {
        for (String file :
                List.of("LICENSE", "docs/install.md", "k8s/base/kustomization.yaml", "ops/monitoring/alerts.yml")) {
            assertTrue(Files.isRegularFile(home.resolve(file)), file);
        }
        assertTrue(Files.readString(home.resolve("bin/volgrid.bat")).contains("\r\n"));
        String licences = Files.readString(home.resolve("licenses/THIRD-PARTY.txt"));
        assertFalse(licences.contains("Unknown license"), licences);
        Set<String> listed = Pattern.compile("\\([\\w.-]+:([\\w.-]+):([\\w.-]+) - ")
                .matcher(licences)
                .results()
                .map(library -> library.group(1) + "-" + library.group(2) + ".jar")
                .collect(Collectors.toSet());
        assertEquals(
                List.of(),
                jarsUnder(home.resolve("lib")).stream()
                        .filter(jar -> !jar.startsWith("volgrid-") && !listed.contains(jar))
                        .toList());
    }

    private static void assertRunsWith(Map<String, String> environment, String... flags) throws IOException {
        String printed =
                Tool.run(elsewhere, environment, link, "demo", "--help").err();
        assertTrue(List.of(printed.split("\\s+")).containsAll(List.of(flags)), printed);
    }

    private static List<String> jarsUnder(Path top) throws IOException {
        try (Stream<Path> files = Files.walk(top)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".jar"))
                    .sorted()
                    .toList();
        }
    }

    private static Map<String, String> environment(String javaOptions) {
        return Map.of(
                "JAVA_HOME",
                System.getProperty("java.home"),
                "JDK_JAVA_OPTIONS",
                JRE_MODULES,
                "JAVA_TOOL_OPTIONS",
                javaOptions);
    }
}

package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.engine.Engine;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks docs/library.md against the library. */
class LibraryExampleTest {
    private static final Path PAGE = Tool.PROJECT.resolve("docs/library.md");

    @TempDir
    Path folder;

    @Test
    void theExampleNeedsOnlyCalculatorsAndCommonsMathAndPrintsTheDocumentedOutput() throws Exception {
        Path source = Files.writeString(folder.resolve("FlatMarket.java"), block("java"));
        String classPath = String.join(
                File.pathSeparator,
                folder.toString(),
                classPathEntryOf(Engine.class),
                classPathEntryOf(NormalDistribution.class));
        assertEquals(
                0,
                ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()));

        String printed = Tool.run(
                        folder,
                        Map.of(),
                        Path.of(System.getProperty("java.home"), "bin", "java"),
                        "-cp",
                        classPath,
                        "FlatMarket")
                .done();

        assertEquals(block("text").lines().toList(), printed.lines().toList());
        // On Black-Scholes prices the log contract gives back their variance, plus (dK/K)^2 / 6T for discrete strikes.
        assertEquals(
                60, Double.parseDouble(printed.lines().findFirst().orElseThrow().split(" ")[2]), 0.05);
    }

    @Test
    void theDocumentedPackagesAreThoseNotMarkedInternal() throws IOException {
        Set<String> supported = Pattern.compile("(?m)^\\| `io\\.volgrid\\.calculators\\.(\\w+)` \\|")
                .matcher(Files.readString(PAGE))
                .results()
                .map(row -> row.group(1))
                .collect(Collectors.toCollection(TreeSet::new));
        Set<String> unmarked = new TreeSet<>();
        try (Stream<Path> entries =
                Files.list(Tool.PROJECT.resolve("calculators/src/main/java/io/volgrid/calculators"))) {
            for (Path each : entries.filter(Files::isDirectory).toList()) {
                if (!Files.readString(each.resolve("package-info.java")).contains("Internal")) {
                    unmarked.add(each.getFileName().toString());
                }
            }
        }

        assertEquals(supported, unmarked);
    }

    private static String block(String language) throws IOException {
        Matcher block = Pattern.compile("(?s)```" + language + "\n(.*?)```").matcher(Files.readString(PAGE));
        assertTrue(block.find(), "the page has no block of " + language);
        return block.group(1);
    }

    private static String classPathEntryOf(Class<?> type) throws URISyntaxException {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI())
                .toString();
    }
}

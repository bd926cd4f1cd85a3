package io.volgrid.ops.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.volgrid.ops.cli.Volgrid;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
    @Test
    @Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void publishesEveryMethodWithHistoryAndLeavesNothingBehind(@TempDir Path temporary) throws Exception {
        Process demo = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx192m",
                        "-XX:TieredStopAtLevel=1",
                        "-Djava.io.tmpdir=" + temporary,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Volgrid.class.getName(),
                        "demo",
                        "--port=0",
                        "--history=2h")
                .redirectError(temporary.resolve("log").toFile())
                .start();
        try (BufferedReader out = demo.inputReader(StandardCharsets.UTF_8)) {
            Matcher address = Pattern.compile("http://127\\.0\\.0\\.1:\\d+/").matcher(out.readLine());
            assertTrue(address.find());
            assertTrue(out.readLine().contains("simulated"));
            Set<String> markets = new HashSet<>();
            while (!markets.containsAll(Set.of("sim-btc", "sim-eth", "simcme-btc", "sim-composite"))) {
                markets.addAll(List.of(out.readLine().split(" +")));
            }

            JsonNode indices = get(address.group() + "v1/indices").path("indices");
            assertEquals(3 * 5 + 1, indices.size());
            indices.forEach(
                    index -> assertEquals("calculated", index.path("status").asText(), index::toString));
            assertTrue(get(address.group() + "v1/markets/sim-btc/variance-premium")
                            .path("returns")
                            .asInt()
                    >= 24);
            assertEquals(1, dataFolders(temporary));

            demo.toHandle().destroy();
            demo.waitFor();
            assertEquals(0, dataFolders(temporary));
        } finally {
            demo.destroyForcibly();
        }
    }

    private static JsonNode get(String address) throws IOException {
        try (InputStream body = URI.create(address).toURL().openStream()) {
            return new ObjectMapper().readTree(body);
        }
    }

    private static long dataFolders(Path temporary) throws IOException {
        try (Stream<Path> entries = Files.list(temporary)) {
            return entries.filter(entry -> entry.getFileName().toString().startsWith("volgrid-demo-"))
                    .count();
        }
    }
}

package io.volgrid.ops.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.ops.cli.Volgrid;
import io.volgrid.ops.command.Console;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each benchmark checks its own results, and fails the command if one is wrong. No timing is asserted. */
class BenchTest {
    private record Ran(int status, String out, String err) {}

    @Test
    void everyBenchmarkWorksAndCleansUp(@TempDir Path folder) throws IOException {
        Ran ran = bench("--brief", "--folder", folder.toString());

        assertEquals(Console.DONE, ran.status(), ran.err() + ran.out());
        List<String> listed = bench("--list").out().lines().toList();
        assertFalse(listed.isEmpty());
        for (String line : listed) {
            String name = line.substring(0, line.indexOf(' '));
            assertTrue(
                    Pattern.compile("(?m)^" + name + ": .*(\n  .*)+\\d")
                            .matcher(ran.out())
                            .find(),
                    name + " in " + ran.out());
        }
        try (Stream<Path> left = Files.list(folder)) {
            assertEquals(List.of(), left.toList());
        }
    }

    @Test
    void badArgumentsAreRefusedBeforeAnyBenchmarkRuns(@TempDir Path empty) {
        assertRefused("the nearest is 'latency'", "reads", "latancy");
        assertRefused("--for must be 1s to 1d", "--for", "0s");
        assertRefused("there is no deribit-2023-04 in", "--market-data", empty.toString());
    }

    private static void assertRefused(String words, String... arguments) {
        Ran ran = bench(arguments);
        assertEquals(Console.BAD_INPUT, ran.status());
        assertEquals("", ran.out());
        assertTrue(ran.err().contains(words), ran.err());
    }

    private static Ran bench(String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] line = Stream.concat(Stream.of("bench"), Stream.of(arguments)).toArray(String[]::new);
        int status = Volgrid.run(InputStream.nullInputStream(), out, err, line);
        return new Ran(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }
}

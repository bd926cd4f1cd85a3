package io.volgrid.ops.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.volgrid.ops.command.Console;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** The exit code and output of a command line that was run in this process. */
public record Ran(int status, String out, String err) {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Runs a command line. Lists among the arguments are flattened. */
    public static Ran volgrid(Object... args) {
        return withInput("", args);
    }

    public static Ran withInput(String input, Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] words = words(List.of(args)).toArray(String[]::new);
        int status = Volgrid.run(new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)), out, err, words);
        return new Ran(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    private static Stream<String> words(Object arg) {
        return arg instanceof List<?> list ? list.stream().flatMap(Ran::words) : Stream.of(String.valueOf(arg));
    }

    /** Asserts exit code 0. */
    public Ran done() {
        assertEquals(Console.DONE, status, err);
        return this;
    }

    /** Asserts exit code 2 with these phrases on standard error, no output and no stack trace. */
    public void refusedWith(String... phrases) {
        assertEquals(Console.BAD_INPUT, status, err);
        assertEquals("", out);
        assertFalse(err.contains("\tat ") || err.contains("Exception"), err);
        said(phrases);
    }

    /** Asserts that standard error contains each phrase. */
    public Ran said(String... phrases) {
        for (String phrase : phrases) {
            assertTrue(err.contains(phrase), "no '" + phrase + "' in: " + err);
        }
        return this;
    }

    public List<JsonNode> json() {
        return out.lines().map(Ran::parse).toList();
    }

    public List<JsonNode> json(String index) {
        return json().stream()
                .filter(row -> row.path("index").asText().equals(index))
                .toList();
    }

    public List<String> indices() {
        return json().stream().map(row -> row.path("index").asText()).distinct().toList();
    }

    public static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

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

/** A command line that was run in this process. */
public record Ran(int status, String out, String err) {
    private static final ObjectMapper JSON = new ObjectMapper();

    public static Ran volgrid(Object... args) {
        return withInput("", args);
    }

    public static Ran withInput(String input, Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] words = Stream.of(args)
                .flatMap(arg -> arg instanceof List<?> list ? list.stream() : Stream.of(arg))
                .map(String::valueOf)
                .toArray(String[]::new);
        int status = Volgrid.run(new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)), out, err, words);
        return new Ran(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    public Ran done() {
        assertEquals(Console.DONE, status, err);
        return this;
    }

    /** Holds that it was refused with these words, with no result and no stack trace. */
    public void refusedWith(String... phrases) {
        assertEquals(Console.BAD_INPUT, status, err);
        assertEquals("", out);
        assertFalse(err.contains("\tat ") || err.contains("Exception"), err);
        said(phrases);
    }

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

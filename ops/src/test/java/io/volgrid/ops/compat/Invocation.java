package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.ops.cli.Volgrid;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;

/** A command line run in this process, as a script sees it. */
record Invocation(int status, String out, String err) {
    static Invocation of(Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        int status = Volgrid.run(InputStream.nullInputStream(), out, err, words);
        return new Invocation(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    /** The standard output of a command that must succeed. */
    static String output(Object... arguments) {
        Invocation run = of(arguments);
        assertEquals(0, run.status(), () -> run.err() + run.out());
        return run.out();
    }
}

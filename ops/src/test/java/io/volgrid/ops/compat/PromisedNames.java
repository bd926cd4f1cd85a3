package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** A list under {@code src/test/resources/compat} of names that users rely on, one a line. It may only grow. */
record PromisedNames(String file) {
    List<String> lines() {
        try (InputStream in = PromisedNames.class.getResourceAsStream("/compat/" + file)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void assertSameAs(Collection<String> found) {
        assertNoneGone(lines(), found);
        assertNoneUnlisted(lines(), found);
    }

    void assertNoneGone(Collection<String> listed, Collection<String> found) {
        Set<String> gone = without(listed, found);
        assertTrue(gone.isEmpty(), "compat/" + file + " promises these, so keep them:\n" + String.join("\n", gone));
    }

    void assertNoneUnlisted(Collection<String> listed, Collection<String> found) {
        Set<String> added = without(found, listed);
        assertTrue(added.isEmpty(), "add these to compat/" + file + ":\n" + String.join("\n", added));
    }

    private static Set<String> without(Collection<String> names, Collection<String> others) {
        Set<String> rest = new TreeSet<>(names);
        others.forEach(rest::remove);
        return rest;
    }
}

package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Tick;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.io.TempDir;

/** Writes files and reads them back, keeping the warnings. */
abstract class ReaderFixture {
    static final String CALL = "BTC-28APR23-30000-C";
    static final String PUT = "BTC-28APR23-30000-P";
    static final long TIME = at("2023-04-12T17:00:00Z");
    static final long EXPIRY = at("2023-04-28T08:00:00Z");

    final List<String> warnings = new ArrayList<>();
    final ReadOptionsBuilder options = new ReadOptionsBuilder().listener(warnings::add);

    @TempDir
    Path folder;

    private int fileCount;

    static long at(String iso) {
        return Instant.parse(iso).toEpochMilli();
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }

    static byte[] gzip(byte[] plain) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(plain);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    static <T extends Tick> List<T> only(Class<T> type, List<Tick> ticks) {
        return ticks.stream().filter(type::isInstance).map(type::cast).toList();
    }

    static void assertMentions(String message, String... parts) {
        for (String part : parts) {
            assertTrue(message.contains(part), () -> "'" + part + "' is not in: " + message);
        }
    }

    /** The name has no extension, because formats must be detected by content. */
    Path file(byte[] content) {
        try {
            return Files.write(folder.resolve("file" + ++fileCount), content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path file(String content) {
        return file(utf8(content));
    }

    Path pipe(byte[] content) {
        options.standardInput(new ByteArrayInputStream(content));
        return Path.of("-");
    }

    List<MarketTick> routed(Path... paths) {
        List<MarketTick> ticks = new ArrayList<>();
        try (TickFiles files =
                TickFiles.open(Stream.of(paths).map(Path::toString).toList(), options.build())) {
            for (MarketTick tick = files.next(); tick != null; tick = files.next()) {
                ticks.add(tick);
            }
        }
        return ticks;
    }

    List<Tick> ticks(Path... paths) {
        return routed(paths).stream().map(MarketTick::tick).toList();
    }

    List<Tick> ticks(String content) {
        return ticks(file(content));
    }

    String refusal(Path... paths) {
        return assertThrows(BadInputException.class, () -> routed(paths)).getMessage();
    }

    String refusal(String content) {
        return refusal(file(content));
    }
}

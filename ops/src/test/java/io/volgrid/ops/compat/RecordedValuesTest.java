package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays recorded days, and compares the whole output with its hash: every digit, term and warning. */
class RecordedValuesTest {
    static List<String> replays() {
        return new PromisedNames("replay-hashes.txt").lines();
    }

    @ParameterizedTest
    @MethodSource("replays")
    void theOutputIsTheSameByteForByte(String line) throws IOException, NoSuchAlgorithmException {
        List<String> words = List.of(line.split(" +"));
        List<String> command = new ArrayList<>(List.of("replay"));
        for (String word : words.subList(1, words.size())) {
            command.addAll(word.startsWith("--") ? List.of(word) : filesOf(word));
        }

        byte[] output = Invocation.output(command.toArray()).getBytes(StandardCharsets.UTF_8);

        assertEquals(
                words.get(0),
                HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(output)),
                "compare the output with the previous commit's: volgrid " + String.join(" ", command));
    }

    private static List<String> filesOf(String pattern) throws IOException {
        String[] folderAndName = pattern.split("/", 2);
        List<String> files = new ArrayList<>();
        try (DirectoryStream<Path> found =
                Files.newDirectoryStream(MarketData.file(folderAndName[0]), folderAndName[1])) {
            found.forEach(file -> files.add(file.toString()));
        }
        Collections.sort(files);
        return files;
    }
}

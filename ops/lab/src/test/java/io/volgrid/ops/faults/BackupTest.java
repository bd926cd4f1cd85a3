package io.volgrid.ops.faults;

import static io.volgrid.ops.faults.ServedNode.INDEX;
import static io.volgrid.ops.faults.ServedNode.START_MILLIS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.harness.Postgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
    private static final Pattern COMMAND = Pattern.compile("`sqlite3 DIR/volgrid\\.db \"([^\"]*FILE[^\"]*)\"`");

    @Test
    void theDocumentedBackupOfARunningNodeRestores(@TempDir Path live, @TempDir Path restored) throws IOException {
        Matcher documented = COMMAND.matcher(Files.readString(Path.of("../../docs/operations.md")));
        assertTrue(documented.find());
        Path copy = restored.resolve("volgrid.db");
        List<JsonNode> history;
        try (ServedNode node = start(live)) {
            node.store(ServedNode.opening(START_MILLIS));
            node.publishThrough(START_MILLIS + 5_000);
            history = node.client.history(INDEX);

            Postgres.execute(
                    "jdbc:sqlite:" + live.resolve("volgrid.db"),
                    documented.group(1).replace("FILE", copy.toString()));
        }
        try (ServedNode node = start(restored)) {
            assertEquals(history, node.client.history(INDEX));
            node.publishThrough(START_MILLIS + 6_000);

            // In any other mode, a reader would block the node's writes.
            assertEquals(
                    1, Postgres.number("jdbc:sqlite:" + copy, "SELECT journal_mode = 'wal' FROM pragma_journal_mode"));
            Ran.volgrid("verify", "--data", restored).done();
        }
    }

    private static ServedNode start(Path data) {
        return new ServedNode("volgrid { clock = ticks, data = \"" + data + "\" }");
    }
}

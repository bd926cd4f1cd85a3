package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Release 0.1.0 wrote the database here: it took a push of {@link LoopbackNode#TICKS}, and then a post of {@link #BODY}
 * to {@code desk-btc} under the key {@code first}. The fixtures are never written again.
 */
class ReleasedPushTest {
    private static final String BODY =
            "{\"type\":\"spot\",\"time\":\"2026-01-05T12:00:00Z\",\"asset\":\"btc\",\"price\":90000}\n";

    /** 16 bytes of the SHA-256 of "desk-btc first", in URL-safe Base64. */
    private static final String KEY_HASH = "d41BOUzhRtpHcBN71xxg0A";

    /** The same of the first 32 hexadecimal digits of the body's SHA-256. */
    private static final String BODY_HASH = "IkOPer6SYfHBLjocisJk_w";

    private static final String MARKS =
            "0733beddc140a0a97f2ac8029df873e1::9a0bd2ec29220020868383f615d69b11:495:1767614405000:end";

    @TempDir
    Path folder;

    private Path released;
    private Path file;

    @BeforeEach
    void unpack() throws IOException {
        released = Files.createDirectory(folder.resolve("released"));
        LoopbackNode.unpack("pushed-0.1.0.db", released.resolve("volgrid.db"));
        file = LoopbackNode.unpack(LoopbackNode.TICKS, folder.resolve("ticks.jsonl"));
    }

    @Test
    void whatTheReleaseTookIsNotStoredAgain() throws IOException {
        String log = Invocation.output("export", "sim-btc", "--data", released);

        try (LoopbackNode node = new LoopbackNode(released, "")) {
            node.push(file);

            assertEquals(
                    LoopbackNode.JSON.readTree("{\"market\":\"desk-btc\",\"ticks\":1,\"duplicate\":true}"),
                    LoopbackNode.JSON.readTree(
                            node.post("desk-btc", "first", BODY).body()));
            assertEquals(422, node.post("desk-btc", "first", BODY + BODY).statusCode());
        }

        assertEquals(log, Invocation.output("export", "sim-btc", "--data", released));
    }

    @Test
    void theSameInputIsStoredUnderTheSameIdsTagsAndHashes() throws IOException, SQLException {
        Path data = folder.resolve("new");
        try (LoopbackNode node = new LoopbackNode(data, "")) {
            node.push(file);
            assertEquals(200, node.post("desk-btc", "first", BODY).statusCode());

            assertEquals(
                    MARKS, node.json("/v1/markets/sim-btc/marks").get("marks").asText());
        }

        // The two hashes in sim-btc are of the keys that push chose for the file and for its closing clock tick.
        assertEquals(
                List.of(
                        "market|desk-btc 7300 appended/1 " + KEY_HASH,
                        "market|desk-btc 7300 owned/1 desk-btc#1",
                        "market|sim-btc 7300 appended/1 qQmZlOMxnPcoT5iZNvJjHA",
                        "market|sim-btc 7300 appended/1 r-ZAC52sOeHovrfygCjV2w",
                        "market|sim-btc 7300 owned/1 sim-btc#1"),
                rows(
                        data,
                        "SELECT persistence_id, event_ser_id, event_ser_manifest, tag"
                                + " FROM event_journal JOIN event_tag ON event_id = ordering"));
        assertEquals(
                List.of("market|desk-btc"),
                rows(
                        data,
                        "SELECT persistence_id FROM event_journal WHERE instr(event_payload, CAST('" + BODY_HASH
                                + "' AS BLOB))"));

        // A value's detail may have gained bytes at its end.
        String values = "SELECT index_id, format, time_ms, until_ms, raw, spot, status, reason, hex(detail)"
                + " FROM index_value JOIN index_series USING (series) WHERE market = 'sim-btc'";
        List<String> old = rows(released, values);
        List<String> now = rows(data, values);
        assertEquals(30, now.size());
        for (int i = 0; i < now.size(); i++) {
            assertTrue(now.get(i).startsWith(old.get(i)), now.get(i) + "\nwas\n" + old.get(i));
        }
    }

    /** Each row's columns with spaces between them, sorted. */
    private static List<String> rows(Path data, String query) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + data.resolve("volgrid.db"));
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(query)) {
            while (row.next()) {
                List<String> columns = new ArrayList<>();
                for (int column = 1; column <= row.getMetaData().getColumnCount(); column++) {
                    columns.add(String.valueOf(row.getObject(column)));
                }
                rows.add(String.join(" ", columns));
            }
        }
        return rows.stream().sorted().toList();
    }
}

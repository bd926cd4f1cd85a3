package io.volgrid.ops.serve;

import static io.volgrid.ops.cli.Ran.volgrid;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.ConfigFactory;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSetup;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.cli.SimulatedFiles;
import io.volgrid.ops.command.Console;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator sees before and after a change of a market's indices. */
class ChangingIndicesTest {
    private static final String ONE_PARAMETER = "volgrid.indices.desk-btc-bvx-30d.max-spread = 0.3\n";

    @TempDir
    Path folder;

    @Test
    void checkPrintsThePlanAgainstTheStoredSettingsAndChangesNothing() throws IOException {
        Path config = SimulatedFiles.save(folder, ONE_PARAMETER);
        assertTrue(check("--config", config).contains("desk-btc, new:\n  added desk-btc-bvx-30d (bvx revision 2, 30d"));
        assertFalse(Files.exists(data()));
        try (Node node = start("")) {
            push(node, 0);
        }
        byte[] before = Files.readAllBytes(data().resolve("volgrid.db"));

        String replacing = check("--config", config);
        String keeping = check("--config", config, "--keep-indices", "--index", "vxbt-60d");

        assertTrue(replacing.contains("  changed desk-btc-bvx-30d (max-spread from none to 0.3)\n"), replacing);
        assertEquals(4, count(replacing, "ended"), replacing);
        assertEquals(0, count(keeping, "ended"), keeping);
        assertEquals(4, count(keeping, "unchanged"), keeping);
        assertEquals(1, count(keeping, "added"), keeping);
        assertEquals(5, count(check(), "unchanged"));
        assertArrayEquals(before, Files.readAllBytes(data().resolve("volgrid.db")));
    }

    @Test
    void checkShowsWhatKeepsAMarketOnTheOldCalculation() {
        Path export = SimulatedFiles.save(folder, """
                {"type":"settings","time":"2026-01-01T00:00:00Z","market":"desk-btc","parameters":{},\
                "indices":[{"method":"vxbt","revision":1,"tenor_days":30,"every":"1s"}]}
                """);
        try (Node node = start("")) {
            volgrid("push", export, "--to", url(node)).done();
        }

        String plan = check("--every=5s", "--index=vxbt,bvx");

        assertTrue(plan.startsWith("""
                desk-btc, stored:
                  changed desk-btc-vxbt-30d (interval from 1s to 5s)
                  added desk-btc-bvx-30d (bvx revision 1, 30d, every 5s)
                  zero-size = keep
                  frozen-move = none
                """), plan);
    }

    @Test
    void checkNamesADamagedMarketAndStillShowsTheOthers() throws SQLException {
        try (Node node = start("")) {
            push(node, 0);
            volgrid("push", SimulatedFiles.write(folder, "torn-btc", 0, 2), "--to", url(node))
                    .done();
        }
        try (Connection db = DriverManager.getConnection("jdbc:sqlite:" + data().resolve("volgrid.db"));
                Statement sql = db.createStatement()) {
            sql.executeUpdate(
                    "UPDATE event_journal SET event_payload = x'00' WHERE persistence_id = 'market|torn-btc'");
        }

        Ran ran = volgrid("serve", "--check", "--data", data());

        assertEquals(Console.FAILED, ran.status(), ran.err());
        assertTrue(ran.out().contains("torn-btc, unreadable: "), ran.out());
        assertEquals(5, count(ran.out(), "unchanged"), ran.out());
    }

    @Test
    void checkRefusesWhatAStartWouldRefuse() {
        volgrid("serve", "--check", "--data", data(), "--index", "btc-bitvl").refusedWith("bitvol");
        volgrid("serve", "--check", "--data", data(), "--clock", "wal").refusedWith("'wall'");
        volgrid("serve", "--check", "--data", data(), "--join", "nowhere").refusedWith("nowhere");
    }

    @Test
    void anEndedIndexIsMarkedEndedUntilItIsAddedAgain() throws IOException {
        try (Node node = start("")) {
            push(node, 0);
        }
        try (Node node = start(ONE_PARAMETER)) {
            assertFalse(get(node, "/v1/indices/desk-btc-vxbt-30d").has("ended"));
            push(node, 5);
            Eventually.until("one index is left", () -> node.grid().indices().size() == 1);

            assertTrue(get(node, "/v1/indices/desk-btc-vxbt-30d").path("ended").asBoolean());
            assertFalse(get(node, "/v1/indices/desk-btc-bvx-30d").has("ended"));
        }
        try (Node node = start("volgrid { keep-indices = true, index = [vxbt] }")) {
            assertTrue(get(node, "/v1/indices/desk-btc-vxbt-30d").path("ended").asBoolean());
            push(node, 10);
            Eventually.until("two indices run", () -> node.grid().indices().size() == 2);

            assertFalse(get(node, "/v1/indices/desk-btc-vxbt-30d").has("ended"));
            assertTrue(check().contains("desk-btc-bvx-30d (bvx revision 2, 30d, every 1s, max-spread 0.3)"));
        }
    }

    private Path data() {
        return folder.resolve("data");
    }

    private Node start(String settings) {
        Map<String, Object> node =
                Map.of("volgrid.port", 0, "volgrid.clock", "ticks", "volgrid.data", data().toString());
        return Node.start(NodeSetup.of(
                ConfigFactory.parseString(settings).withFallback(ConfigFactory.parseMap(node)), List.of()));
    }

    private void push(Node node, int fromSecond) {
        volgrid("push", SimulatedFiles.write(folder, "desk-btc", fromSecond, 5), "--to", url(node))
                .done();
    }

    private String check(Object... args) {
        return volgrid("serve", "--check", "--data", data(), List.of(args))
                .done()
                .out();
    }

    private static long count(String plan, String change) {
        return plan.lines()
                .filter(line -> line.startsWith("  " + change + " desk-btc-"))
                .count();
    }

    private static JsonNode get(Node node, String path) throws IOException {
        try (InputStream body = URI.create(url(node) + path).toURL().openStream()) {
            return Ran.parse(new String(body.readAllBytes(), StandardCharsets.UTF_8));
        }
    }

    private static String url(Node node) {
        return "http://127.0.0.1:" + node.httpPort();
    }
}

package io.volgrid.ops.harness;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.node.store.Sql;
import io.volgrid.ops.command.Folders;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class PostgresTest {
    /** Starts a server, names its folder in a file, and waits to be killed. */
    static final class Owner {
        private Owner() {}

        public static void main(String[] args) throws IOException, SQLException {
            try (Postgres postgres = Postgres.start();
                    Connection connection = DriverManager.getConnection(postgres.newDatabase())) {
                String folder = new Sql(connection)
                        .first("SHOW data_directory", row -> row.getString(1))
                        .orElseThrow();
                Files.writeString(Path.of(args[0]), folder);
                System.in.readAllBytes();
            }
        }
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "a shell watches over the server")
    void theServerStopsWhenTheProcessThatStartedItIsKilled(@TempDir Path folder) throws IOException {
        Path named = folder.resolve("folder.txt");
        Path data;
        try (NodeProcess owner = NodeProcess.startOther(
                NodeProcess.CLASS_PATH,
                Owner.class.getName(),
                Map.of(),
                folder.resolve("log"),
                List.of(named.toString()))) {
            Eventually.until("the server runs", () -> Files.size(named) > 0);
            data = Path.of(Files.readString(named));
            assertTrue(Files.exists(data.resolve("postmaster.pid")));

            owner.kill();
        }

        Eventually.until("the server has stopped", () -> !Files.exists(data.resolve("postmaster.pid")));
        Folders.delete(data);
    }
}

package io.volgrid.ops.harness;

import io.volgrid.ops.command.Folders;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** A real PostgreSQL server on loopback, in a temporary folder. It syncs every commit, as in production. */
public final class Postgres implements AutoCloseable {
    private final Path folder = Scratch.folder("volgrid-postgres");
    private final int port = Scratch.freePort();
    private final AtomicInteger databases = new AtomicInteger();
    private @Nullable EmbeddedPostgres server;

    private Postgres() {}

    public static Postgres start() {
        Postgres postgres = new Postgres();
        postgres.resume();
        return postgres;
    }

    /** Creates an empty database, and returns its JDBC URL. */
    public String newDatabase() {
        String name = "volgrid" + databases.incrementAndGet();
        execute(url("postgres"), "CREATE DATABASE " + name);
        return url(name);
    }

    /** Shuts the server down and drops its connections. The data stays, for {@link #resume}. */
    public void stop() {
        if (server != null) {
            Uncheck.run(server::close);
            server = null;
        }
    }

    public void resume() {
        server = Uncheck.get(EmbeddedPostgres.builder()
                .setDataDirectory(folder)
                .setCleanDataDirectory(false)
                .setPort(port)
                .setPGStartupWait(Duration.ofSeconds(60))
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")::start);
    }

    /** Turns read-only mode on or off, for open connections too. */
    public void refuseWrites(boolean refuse) {
        String alter = "ALTER SYSTEM SET default_transaction_read_only = " + refuse;
        execute(url("postgres"), alter, "SELECT pg_reload_conf()");
    }

    public static void execute(String url, String... commands) {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            for (String command : commands) {
                statement.execute(command);
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        stop();
        Folders.delete(folder);
    }

    private String url(String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
    }
}

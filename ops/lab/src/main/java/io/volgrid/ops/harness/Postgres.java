package io.volgrid.ops.harness;

import io.volgrid.node.store.Sql;
import io.volgrid.ops.command.Folders;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A real PostgreSQL server on loopback, in a temporary folder. It syncs every commit, as in production. */
public final class Postgres implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Postgres.class);
    private static final Path SHELL = Path.of("/bin/sh");

    /** The server detaches itself, so it would outlive a killed JVM. This stops it when the JVM's pipe closes. */
    private static final String WATCHDOG_SCRIPT =
            "read -r _; read -r pid <\"$1\" && kill -QUIT $pid && kill -CONT $pid";

    private Path folder = Scratch.folder("volgrid-postgres");
    private final int port = Scratch.freePort();
    private final AtomicInteger databases = new AtomicInteger();
    private final List<Path> folders = new ArrayList<>(List.of(folder));
    private @Nullable EmbeddedPostgres server;
    private @Nullable Process watchdog;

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
        if (watchdog != null) {
            watchdog.destroyForcibly().onExit().join();
            watchdog = null;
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
        if (Files.isExecutable(SHELL)) {
            String pidFile = folder.resolve("postmaster.pid").toString();
            watchdog = Uncheck.get(new ProcessBuilder(SHELL.toString(), "-c", WATCHDOG_SCRIPT, "sh", pidFile)::start);
        }
    }

    /** Turns read-only mode on or off, for open connections too. */
    public void refuseWrites(boolean refuse) {
        String alter = "ALTER SYSTEM SET default_transaction_read_only = " + refuse;
        execute(url("postgres"), alter, "SELECT pg_reload_conf()");
    }

    /** Creates a user with all rights, and returns the database's URL for that user. */
    public String newUser(String database, String user) {
        execute(url("postgres"), "CREATE ROLE " + user + " SUPERUSER LOGIN");
        return database.replace("user=postgres", "user=" + user);
    }

    /** Ends the user's sessions and refuses new ones, until {@link #letIn}. Can spare the session of its lease. */
    public void lockOut(String user, boolean sparesLease) {
        String spared = sparesLease
                ? " AND query NOT SIMILAR TO '(INSERT INTO|UPDATE) node_lease%|% FROM node_lease WHERE NOT revoked ORDER BY node'"
                : "";
        String terminate =
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = '" + user + "'" + spared;
        // Twice, because a session that is just logging in is not listed yet.
        execute(url("postgres"), "ALTER ROLE " + user + " NOLOGIN", terminate, "SELECT pg_sleep(0.2)", terminate);
    }

    public void letIn(String user) {
        execute(url("postgres"), "ALTER ROLE " + user + " LOGIN");
    }

    /** Sends SIGSTOP or SIGCONT to all of the server's processes. Its connections stay open, and silent. */
    public void setFrozen(boolean frozen) {
        String pid = Uncheck.get(() -> Files.readAllLines(folder.resolve("postmaster.pid")))
                .get(0);
        ProcessHandle main = ProcessHandle.of(Long.parseLong(pid)).orElseThrow();
        // The main process first, so that it starts no more children.
        NodeProcess.setFrozen(List.of(main), frozen);
        NodeProcess.setFrozen(main.children().toList(), frozen);
    }

    /** Copies the running server's files, as pg_basebackup does. The copy stands for a replica that falls behind. */
    public Path copy() {
        Path copy = Scratch.folder("volgrid-postgres");
        folders.add(copy);
        try (Connection connection = DriverManager.getConnection(url("postgres"))) {
            Sql sql = new Sql(connection);
            // The slot keeps the write-ahead log until this connection ends.
            sql.number(
                    "SELECT 1 FROM pg_create_physical_replication_slot('copy', true, true), pg_backup_start('copy', true)");
            copyFiles(folder, copy);
            Files.writeString(
                    copy.resolve("backup_label"),
                    sql.first("SELECT labelfile FROM pg_backup_stop(false)", row -> row.getString(1))
                            .orElseThrow());
            copyFiles(folder.resolve("pg_wal"), copy.resolve("pg_wal"));
            return copy;
        } catch (SQLException | IOException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    /** Stops the server, and starts a {@link #copy} on its port. */
    public void failOverTo(Path copy) {
        stop();
        Path former = folder;
        folder = copy;
        resume();
        folders.remove(former);
        Folders.delete(former);
    }

    /** The first column of the query's first row; 0 if there is none. */
    public static long number(String url, String query) {
        try (Connection connection = DriverManager.getConnection(url)) {
            return new Sql(connection).number(query);
        } catch (SQLException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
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
        folders.forEach(Folders::delete);
    }

    private static void copyFiles(Path from, Path to) throws IOException {
        Files.createDirectories(to);
        if (to.endsWith("pg_replslot")) {
            return;
        }
        for (String name : Objects.requireNonNullElse(from.toFile().list(), new String[0])) {
            Path file = from.resolve(name);
            try {
                if (Files.isDirectory(file)) {
                    if (!name.equals("pg_wal")) {
                        copyFiles(file, to.resolve(name));
                    }
                } else if (!name.startsWith("postmaster.") && !name.equals("epg-lock")) {
                    Files.copy(file, to.resolve(name));
                }
            } catch (NoSuchFileException e) {
                LOG.debug("the server deleted {} during the copy", file, e);
            }
        }
    }

    private String url(String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
    }
}

package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Runs statements on one connection. Values are always bound as parameters. */
public record Sql(Connection connection) {
    public interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    public interface Work<T> {
        T run(Sql sql) throws SQLException;
    }

    /** Gives up on a PostgreSQL server that is silent for this long. The pool restores the usual timeout. */
    Sql withTimeout(int timeoutMillis) throws SQLException {
        connection.setNetworkTimeout(Runnable::run, timeoutMillis);
        return this;
    }

    public <T> List<T> list(String query, Row<T> reader, Object... parameters) throws SQLException {
        return listWhile(query, reader, row -> true, parameters);
    }

    /** Stops after the first row that {@code more} rejects. */
    private <T> List<T> listWhile(String query, Row<T> reader, Predicate<T> more, Object... parameters)
            throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(query)) {
            bind(statement, Arrays.asList(parameters));
            try (ResultSet rows = statement.executeQuery()) {
                List<T> read = new ArrayList<>();
                boolean wanted = true;
                while (wanted && rows.next()) {
                    T row = reader.read(rows);
                    read.add(row);
                    wanted = more.test(row);
                }
                return read;
            }
        }
    }

    public <T> Optional<T> first(String query, Row<T> reader, Object... parameters) throws SQLException {
        return listWhile(query, reader, row -> false, parameters).stream().findFirst();
    }

    /** The first column of the first row; 0 for no row or a null. */
    public long number(String query, Object... parameters) throws SQLException {
        return first(query, row -> row.getLong(1), parameters).orElse(0L);
    }

    public int update(String command, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(command)) {
            bind(statement, Arrays.asList(parameters));
            return statement.executeUpdate();
        }
    }

    void updateEach(String command, List<List<?>> rows) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(command)) {
            for (List<?> row : rows) {
                bind(statement, row);
                statement.addBatch();
            }
            statement.executeBatch();
        }
    }

    int script(String commands) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return statement.executeUpdate(commands);
        }
    }

    static String placeholders(int count) {
        return String.join(",", Collections.nCopies(count, "?"));
    }

    private static void bind(PreparedStatement statement, List<?> parameters) throws SQLException {
        for (int i = 0; i < parameters.size(); i++) {
            Object parameter = parameters.get(i);
            statement.setObject(i + 1, parameter instanceof MarketId ? parameter.toString() : parameter);
        }
    }
}

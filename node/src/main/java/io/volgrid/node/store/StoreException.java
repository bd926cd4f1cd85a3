package io.volgrid.node.store;

import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The database could not be reached, or refused. */
public final class StoreException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String databaseMessage;

    StoreException(Throwable cause) {
        super("the database is unavailable: " + rootMessage(cause), cause);
        databaseMessage = rootMessage(cause);
    }

    /** The database fault among the causes of a failure that came through akka-persistence, if there is one. */
    public static Optional<StoreException> from(Throwable failure) {
        return sqlCauses(failure).findAny().map(StoreException::new);
    }

    /** Whether PostgreSQL refused a second row with the same key, as it does to a market's former owner. */
    public boolean isDuplicateKey() {
        return sqlCauses(this).anyMatch(cause -> "23505".equals(cause.getSQLState()));
    }

    String databaseMessage() {
        return databaseMessage;
    }

    private static Stream<SQLException> sqlCauses(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .filter(SQLException.class::isInstance)
                .map(SQLException.class::cast);
    }

    private static String rootMessage(Throwable failure) {
        Throwable deepest = sqlCauses(failure).<Throwable>map(cause -> cause).reduce(failure, (outer, inner) -> inner);
        return String.valueOf(deepest.getMessage()).lines().findFirst().orElse("");
    }
}

package io.volgrid.node.store;

import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The database could not be reached, or rejected a statement. */
public final class StoreException extends RuntimeException {

    StoreException(Throwable cause) {
        super("the database is unavailable: " + rootMessage(cause), cause);
    }

    /** Finds a database error among the causes of a failure from akka-persistence. */
    public static Optional<StoreException> from(Throwable failure) {
        return sqlCauses(failure).findAny().map(StoreException::new);
    }

    /** True for PostgreSQL's unique violation, which a market's former owner gets when it writes. */
    public boolean isDuplicateKey() {
        return sqlCauses(this).anyMatch(cause -> "23505".equals(cause.getSQLState()));
    }

    String databaseMessage() {
        return rootMessage(this);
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

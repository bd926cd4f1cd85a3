package io.volgrid.node.store;

import akka.actor.setup.Setup;
import akka.persistence.jdbc.db.EagerSlickDatabase;
import akka.persistence.jdbc.db.SlickDatabase;
import akka.persistence.jdbc.db.SlickDatabaseProvider;
import com.typesafe.config.Config;
import java.util.concurrent.TimeUnit;
import scala.concurrent.duration.Duration;
import slick.jdbc.JdbcBackend$;
import slick.jdbc.PostgresProfile$;
import slick.jdbc.SQLiteProfile$;
import slick.util.AsyncExecutor;
import slick.util.AsyncExecutor$;

/** Lets akka-persistence-jdbc use the node's own pool. Akka creates it by name. */
public final class JournalConnections implements SlickDatabaseProvider {
    private static final int POSTGRES_THREADS = 4;
    private static final int QUEUE_SIZE = 10_000;

    private final SlickDatabase shared;

    /** Passes the database to the actor system through its {@code ActorSystemSetup}. */
    public static final class Handover extends Setup {
        private final Database database;

        public Handover(Database database) {
            this.database = database;
        }
    }

    public JournalConnections(akka.actor.ActorSystem system) {
        Database database = system.settings().setup().get(Handover.class).orElseThrow().database;
        int threads = database.isEmbedded() ? 1 : POSTGRES_THREADS;
        Duration keepAlive = Duration.create(1, TimeUnit.MINUTES);
        AsyncExecutor executor =
                AsyncExecutor$.MODULE$.apply("journal", threads, threads, QUEUE_SIZE, threads, keepAlive, false);
        system.registerOnTermination((Runnable) executor::close);
        shared = new EagerSlickDatabase(
                JdbcBackend$.MODULE$
                        .Database()
                        .forDataSource(database.writers(), scala.Option.<Object>apply(threads), executor, false),
                database.isEmbedded() ? SQLiteProfile$.MODULE$ : PostgresProfile$.MODULE$);
    }

    @Override
    public SlickDatabase database(Config pluginConfig) {
        return shared;
    }
}

package au.bowerbird.harness;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;

/** One real PostgreSQL server for the whole test run. */
public final class Postgres {
    private static EmbeddedPostgres server;
    private static int databases;

    private Postgres() {}

    /** The JDBC URL of a new, empty database. */
    public static synchronized String newDatabase() {
        var name = "journal" + ++databases;
        execute("CREATE DATABASE " + name);
        return server.getJdbcUrl("postgres", name);
    }

    public static synchronized void execute(String sql) {
        try (var connection = server().getPostgresDatabase().getConnection();
                var statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private static EmbeddedPostgres server() {
        try {
            if (server == null) {
                server = EmbeddedPostgres.start();
            }
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

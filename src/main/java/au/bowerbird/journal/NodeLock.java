package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * A named lock across all nodes: a PostgreSQL advisory lock, which the server frees when its holder dies. On SQLite
 * there is only one node, so it is always granted.
 */
public final class NodeLock implements AutoCloseable {
    /** The server then notices within half a minute that the holder's machine has gone. */
    private static final String WATCHED =
            """
            SELECT set_config('tcp_keepalives_idle', '10', true), set_config('tcp_keepalives_interval', '5', true),
                set_config('tcp_keepalives_count', '3', true), set_config('idle_in_transaction_session_timeout', '10min', true)
            """;

    private static final String TRY =
            "SELECT pg_try_advisory_xact_lock(hashtextextended(current_schema() || '/' || ?, 0))";

    private final @Nullable Handle connection;

    private NodeLock(@Nullable Handle connection) {
        this.connection = connection;
    }

    static Optional<NodeLock> take(Database database, String name) {
        if (!database.shared()) {
            return Optional.of(new NodeLock(null));
        }
        var connection = database.connect();
        var lock = new NodeLock(connection);
        boolean granted = false;
        try {
            boolean isFree = Database.guarded(() ->
                    connection.begin().select(TRY, name).mapTo(Boolean.class).one());
            if (isFree) {
                Database.guarded(() -> connection.execute(WATCHED));
                granted = true;
            }
            return granted ? Optional.of(lock) : Optional.empty();
        } finally {
            if (!granted) {
                lock.close();
            }
        }
    }

    /** The locks that are added after this can be dropped while this one is kept. */
    @Internal
    public void startAdding() {
        run("SAVEPOINT added");
    }

    @Internal
    public boolean add(String name) {
        var held = connection;
        return held == null
                || Database.guarded(
                        () -> held.select(TRY, name).mapTo(Boolean.class).one());
    }

    @Internal
    public void dropAdded() {
        run("ROLLBACK TO SAVEPOINT added");
    }

    private void run(String sql) {
        var held = connection;
        if (held != null) {
            Database.guarded(() -> held.execute(sql));
        }
    }

    /** Throws if the lock has been lost with its connection. Call it at least every few minutes to keep the lock. */
    public void requireHeld() {
        var held = connection;
        if (held != null) {
            Database.guarded(() -> held.select("SELECT 1").mapTo(Integer.class).one());
        }
    }

    @Override
    public void close() {
        var held = connection;
        if (held != null) {
            Database.guarded(() -> {
                try (held) {
                    return held.rollback();
                }
            });
        }
    }
}

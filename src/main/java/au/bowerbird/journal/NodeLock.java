package au.bowerbird.journal;

import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * A named lock across all nodes: a PostgreSQL advisory lock, which the server frees when its holder dies. On SQLite
 * there is only one node, so it is always granted.
 */
public final class NodeLock implements AutoCloseable {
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
            granted = Database.guarded(() -> connection
                    .begin()
                    .select("SELECT pg_try_advisory_xact_lock(hashtextextended(current_schema() || '/' || ?, 0))", name)
                    .mapTo(Boolean.class)
                    .one());
            return granted ? Optional.of(lock) : Optional.empty();
        } finally {
            if (!granted) {
                lock.close();
            }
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

package au.bowerbird.journal.database;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Properties;
import org.sqlite.core.DB;
import org.sqlite.jdbc4.JDBC4Connection;
import org.sqlite.jdbc4.JDBC4PreparedStatement;

/**
 * A SQLite connection that keeps its statements once they are compiled, which the driver's own does not. Compiling those of
 * one ACK takes longer than running them. Only one thread may use it at a time.
 */
final class StatementCache extends JDBC4Connection {
    private static final int MOST_KEPT = 100;

    /** The longest unused first. */
    private final Map<String, Kept> idle = new LinkedHashMap<>();

    StatementCache(Path file, Properties settings) throws SQLException {
        super("jdbc:sqlite:" + file, file.toString(), settings);
    }

    @Override
    public PreparedStatement prepareStatement(String sql) throws SQLException {
        Kept kept = idle.remove(sql);
        return kept != null ? kept : new Kept(sql);
    }

    private final class Kept extends JDBC4PreparedStatement {
        Kept(String sql) throws SQLException {
            super(StatementCache.this, sql);
        }

        @Override
        public void close() throws SQLException {
            if (pointer.isClosed()) {
                return; // the driver discards a statement that has failed
            }
            rs.close();
            pointer.safeRunInt(DB::reset);
            clearBatch();
            Kept twin = idle.put(sql, this);
            if (twin != null && !twin.equals(this)) {
                twin.discard();
            } else if (idle.size() > MOST_KEPT) {
                requireNonNull(idle.remove(idle.keySet().iterator().next())).discard();
            }
        }

        private void discard() throws SQLException {
            super.close();
        }
    }

    /** The driver's own commit begins another transaction, which Jdbi would then commit too, and each takes file locks. */
    @Override
    public void commit() throws SQLException {
        setAutoCommit(true);
    }
}

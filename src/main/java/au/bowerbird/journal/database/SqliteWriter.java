package au.bowerbird.journal.database;

import au.bowerbird.journal.JournalException;
import java.io.Closeable;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Properties;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/** The one connection that writes to a SQLite journal, and the queue for it. */
final class SqliteWriter implements Closeable {
    /** Every ACK changes the same few pages, and a checkpoint copies each of them only once. */
    private static final int PAGES_BETWEEN_CHECKPOINTS = 10_000;

    private final Path file;
    private final Properties settings;

    /** Fair, or a long file's writer could take the connection again and again while ACKs wait. */
    private final ReentrantLock writing = new ReentrantLock(true);

    private @Nullable Handle handle;
    private boolean isClosed;

    SqliteWriter(Path file, Properties settings) {
        this.file = file;
        this.settings = settings;
    }

    /** After a failure, such as a full disk, the driver may be wrong about its transaction, so the next work gets a new connection. */
    <T> T run(Function<Handle, T> work) {
        writing.lock();
        try {
            return work.apply(handle());
        } catch (RuntimeException | Error failure) {
            if (writing.getHoldCount() == 1) {
                disconnect();
            }
            throw failure;
        } finally {
            writing.unlock();
        }
    }

    @Override
    public void close() {
        writing.lock();
        try {
            isClosed = true;
            disconnect();
        } finally {
            writing.unlock();
        }
    }

    private Handle handle() {
        if (isClosed) {
            throw new JournalException("the journal is closed");
        } else if (handle == null) {
            handle = Database.quiet(Jdbi.create(() -> new StatementCache(file, settings)))
                    .open();
            handle.execute("PRAGMA wal_autocheckpoint = " + PAGES_BETWEEN_CHECKPOINTS);
        }
        return handle;
    }

    private void disconnect() {
        try {
            if (handle != null) {
                handle.getConnection().close();
            }
        } catch (SQLException e) {
            throw new JournalException("the journal's database failed: " + e.getMessage(), e);
        } finally {
            handle = null;
        }
    }
}

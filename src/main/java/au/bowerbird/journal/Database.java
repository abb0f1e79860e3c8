package au.bowerbird.journal;

import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool.PoolInitializationException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jdbi.v3.core.statement.StatementExceptions;
import org.sqlite.SQLiteConfig;

/** Connections to the journal, and all that differs between SQLite and PostgreSQL. */
final class Database implements AutoCloseable {
    private static final String SQLITE = "jdbc:sqlite:";

    /** A setting lasts only as long as its transaction, since a pooler may give the next one another session. */
    private static final String DURABLE =
            "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'";

    private final Deque<Closeable> opened = new ArrayDeque<>();
    private final boolean shared;
    private final Jdbi writer;
    private final Jdbi reader;

    /** Fair, unlike the pool, which lets a long file's writer take SQLite's one connection again and again. */
    private final ReentrantLock writing = new ReentrantLock(true);

    Database(Settings settings) {
        var file = sqliteFile(settings);
        shared = file.isEmpty();
        try {
            if (file.isPresent()) {
                lock(file.get());
                // SQLite has one writer at a time.
                writer = jdbi(migrated(pool(sqlite(file.get(), 1))));
                reader = jdbi(pool(sqlite(file.get(), 4)));
            } else {
                writer = jdbi(migrated(pool(postgres(settings))));
                reader = writer;
            }
        } catch (IOException | PoolInitializationException | FlywayException e) {
            close();
            var place = file.map(Path::toString).orElse("at " + Setting.DATABASE_URL.variable());
            throw new SetupException("the journal " + place + " cannot be opened: " + firstLine(e), e);
        }
    }

    static Optional<Path> sqliteFile(Settings settings) {
        var url = settings.find(Setting.DATABASE_URL)
                .orElse(SQLITE + settings.get(Setting.DATA_DIR).resolve("journal.db"));
        return url.startsWith(SQLITE)
                ? Optional.of(Path.of(url.substring(SQLITE.length())).toAbsolutePath())
                : Optional.empty();
    }

    /** Whether other nodes may be using this journal. */
    boolean shared() {
        return shared;
    }

    <T> T read(Function<Handle, T> query) {
        return guarded(() -> reader.withHandle(query::apply));
    }

    /** One transaction, on disk when this returns. */
    <T> T write(Function<Handle, T> work) {
        if (shared) {
            return guarded(() -> writer.inTransaction(handle -> {
                handle.execute(DURABLE);
                return work.apply(handle);
            }));
        }
        writing.lock();
        try {
            return guarded(() -> writer.inTransaction(work::apply));
        } finally {
            writing.unlock();
        }
    }

    void change(Consumer<Handle> work) {
        write(handle -> {
            work.accept(handle);
            return true;
        });
    }

    /** A connection that the caller keeps, and closes. */
    Handle connect() {
        return guarded(reader::open);
    }

    static <T> T guarded(Supplier<T> work) {
        try {
            return work.get();
        } catch (JdbiException e) {
            throw new JournalException("the journal's database failed: " + firstLine(e), e);
        }
    }

    private static String firstLine(Exception e) {
        return ExceptionUtils.getRootCauseMessage(e).lines().findFirst().orElse("");
    }

    private void lock(Path file) throws IOException {
        DataFolder.privateFile(file);
        var lockFile = DataFolder.privateFile(Path.of(file + ".lock"));
        var channel = FileChannel.open(lockFile, StandardOpenOption.WRITE);
        opened.push(channel);
        try {
            if (channel.tryLock() == null) {
                throw new OverlappingFileLockException();
            }
        } catch (OverlappingFileLockException e) {
            close();
            throw new SetupException(
                    "another Bowerbird is using " + file + ": stop it, or give this one its own BOWERBIRD_DATA_DIR.",
                    e);
        }
    }

    private static HikariConfig sqlite(Path file, int connections) {
        var sqlite = new SQLiteConfig();
        sqlite.setJournalMode(SQLiteConfig.JournalMode.WAL);
        sqlite.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        sqlite.enableFullSync(true); // on macOS a plain fsync stops at the drive's cache
        sqlite.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
        sqlite.enforceForeignKeys(true);
        sqlite.setGetGeneratedKeys(false);
        sqlite.setBusyTimeout(5000);
        sqlite.setCacheSize(-16 << 10);
        sqlite.setJournalSizeLimit(64 << 20);
        var config = new HikariConfig();
        config.setJdbcUrl(SQLITE + file);
        config.setDataSourceProperties(sqlite.toProperties());
        config.setMaximumPoolSize(connections);
        config.setMaxLifetime(0);
        return config;
    }

    private static HikariConfig postgres(Settings settings) {
        var config = new HikariConfig();
        config.setJdbcUrl(settings.get(Setting.DATABASE_URL));
        config.setDriverClassName("org.postgresql.Driver");
        settings.find(Setting.DATABASE_USER).ifPresent(config::setUsername);
        settings.find(Setting.DATABASE_PASSWORD).ifPresent(password -> config.setPassword(password.reveal()));
        config.addDataSourceProperty("logServerErrorDetail", "false"); // the detail quotes the row
        config.addDataSourceProperty("reWriteBatchedInserts", "true");
        config.addDataSourceProperty("socketTimeout", "60");
        config.addDataSourceProperty("prepareThreshold", "0"); // a pooler may not keep prepared statements
        // Each worker holds one for its lock, and works on another.
        config.setMaximumPoolSize(8 + 2 * (settings.get(Setting.WORKERS) + 1));
        config.setMinimumIdle(4);
        config.setConnectionTimeout(5000);
        return config;
    }

    private HikariDataSource pool(HikariConfig config) {
        var pool = new HikariDataSource(config);
        opened.push(pool);
        return pool;
    }

    private HikariDataSource migrated(HikariDataSource pool) {
        var placeholders = shared
                ? Map.of(
                        "identity", "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY",
                        "rowKey", "BIGINT PRIMARY KEY",
                        "bytes", "BYTEA",
                        "clustered", "")
                : Map.of(
                        "identity", "INTEGER PRIMARY KEY AUTOINCREMENT",
                        "rowKey", "INTEGER PRIMARY KEY",
                        "bytes", "BLOB",
                        "clustered", "WITHOUT ROWID");
        Flyway.configure()
                .dataSource(pool)
                .placeholders(placeholders)
                .javaMigrations(
                        new CodeMigration("4", "patient groups", GroupingMigration::run),
                        new CodeMigration("6", "records of attempts", Attempts::linkEarlierOnes))
                .load()
                .migrate();
        return pool;
    }

    private static Jdbi jdbi(HikariDataSource pool) {
        // By default an exception quotes the statement's arguments, which are patient data.
        return Jdbi.create(pool)
                .configure(
                        StatementExceptions.class,
                        errors -> errors.setMessageRendering(StatementExceptions.MessageRendering.NONE));
    }

    @Override
    public void close() {
        while (!opened.isEmpty()) {
            IOUtils.closeQuietly(opened.pop());
        }
    }
}

package au.bowerbird.journal.database;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.append.GroupingMigration;
import au.bowerbird.journal.queue.Attempts;
import au.bowerbird.settings.Owners;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool.PoolInitializationException;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jdbi.v3.core.statement.StatementExceptions;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/** Connections to the journal, and all that differs between SQLite and PostgreSQL. */
@Internal
public final class Database implements AutoCloseable {
    private static final String SQLITE = "jdbc:sqlite:";

    /** A setting lasts only as long as its transaction, since a pooler may give the next one another session. */
    private static final String DURABLE =
            "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'";

    private final Deque<Closeable> opened = new ArrayDeque<>();
    private final boolean shared;
    private final Jdbi pool;

    /** SQLite has one writer at a time, so one connection does all the writing. PostgreSQL writes through the pool. */
    private final @Nullable SqliteWriter sqliteWriter;

    public Database(Settings settings) {
        this(settings, sqliteFile(settings));
    }

    /** @param file a SQLite journal, or else the settings name one on PostgreSQL */
    public Database(Settings settings, Optional<Path> file) {
        shared = file.isEmpty();
        try {
            if (file.isPresent()) {
                opened.push(lock(file.get()));
                DataFolder.privateFile(file.get());
                pool = jdbi(migrated(pool(sqlite(file.get()))));
                sqliteWriter = new SqliteWriter(file.get(), sqliteSettings());
                opened.push(sqliteWriter);
            } else {
                pool = jdbi(migrated(pool(postgres(settings))));
                sqliteWriter = null;
            }
        } catch (IOException | PoolInitializationException | FlywayException e) {
            close();
            var place = file.map(Path::toString).orElse("at " + Setting.DATABASE_URL.variable());
            var sentence = "the journal " + place + " cannot be opened: " + firstLine(e);
            throw isPassing(e) ? SetupException.passing(sentence, e) : new SetupException(sentence, e);
        }
    }

    /**
     * Whether the SQL state shows a failure that will pass: there is no connection, or the server is full, starting or
     * stopping.
     */
    private static boolean isPassing(Exception failure) {
        return ExceptionUtils.getThrowableList(failure).stream()
                .anyMatch(cause -> cause instanceof SQLException sql
                        && sql.getSQLState() != null
                        && sql.getSQLState().matches("(08(?!004)|53|57P).*"));
    }

    public static Optional<Path> sqliteFile(Settings settings) {
        var url = settings.find(Setting.DATABASE_URL)
                .orElse(SQLITE + settings.get(Setting.DATA_DIR).resolve("journal.db"));
        return url.startsWith(SQLITE)
                ? Optional.of(Path.of(url.substring(SQLITE.length())).toAbsolutePath())
                : Optional.empty();
    }

    /** Whether other nodes may be using this journal. */
    public boolean shared() {
        return shared;
    }

    public <T> T read(Function<Handle, T> query) {
        return guarded(() -> pool.withHandle(query::apply));
    }

    /** Runs one transaction, which is on disk when this returns. */
    public <T> T write(Function<Handle, T> work) {
        if (shared) {
            return guarded(() -> pool.inTransaction(handle -> {
                handle.execute(DURABLE);
                return work.apply(handle);
            }));
        }
        return alone(handle -> handle.inTransaction(work::apply));
    }

    /** Runs what SQLite cannot do within a transaction, such as VACUUM. No other write runs meanwhile. */
    public <T> T alone(Function<Handle, T> work) {
        return guarded(() -> requireNonNull(sqliteWriter).run(work));
    }

    public void change(Consumer<Handle> work) {
        write(handle -> {
            work.accept(handle);
            return true;
        });
    }

    /** A connection that the caller keeps, and closes. */
    public Handle connect() {
        return guarded(pool::open);
    }

    public static <T> T guarded(Supplier<T> work) {
        try {
            return work.get();
        } catch (JdbiException e) {
            throw new JournalException("the journal's database failed: " + firstLine(e), e);
        }
    }

    private static String firstLine(Exception e) {
        return ExceptionUtils.getRootCauseMessage(e).lines().findFirst().orElse("");
    }

    /** Keeps every other Bowerbird away from a SQLite journal until it is closed. */
    public static Closeable lock(Path file) throws IOException {
        var lockFile = DataFolder.privateFile(Path.of(file + ".lock"));
        Owners.handToFolder(lockFile);
        var channel = FileChannel.open(lockFile, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() == null) {
                throw new OverlappingFileLockException();
            }
            return channel;
        } catch (OverlappingFileLockException e) {
            channel.close();
            throw new SetupException(
                    "another Bowerbird is using " + file + ": stop it, or give this one its own BOWERBIRD_DATA_DIR.",
                    e);
        }
    }

    private static Properties sqliteSettings() {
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
        return sqlite.toProperties();
    }

    private static HikariConfig sqlite(Path file) {
        var config = new HikariConfig();
        config.setJdbcUrl(SQLITE + file);
        config.setDataSourceProperties(sqliteSettings());
        config.setMaximumPoolSize(4);
        config.setMaxLifetime(0);
        return config;
    }

    /** Opens one connection to a SQLite file as it is, with no lock and no migration. */
    public static Handle plain(Path file) {
        return quiet(Jdbi.create(SQLITE + file)).open();
    }

    public static Handle plainPostgres(Settings settings) {
        var config = postgres(settings);
        var properties = new Properties();
        properties.putAll(config.getDataSourceProperties());
        Optional.ofNullable(config.getUsername()).ifPresent(user -> properties.put("user", user));
        Optional.ofNullable(config.getPassword()).ifPresent(password -> properties.put("password", password));
        return quiet(Jdbi.create(config.getJdbcUrl(), properties)).open();
    }

    /** A SQLite journal with all that lies beside it. */
    public static void deleteFiles(Path file) {
        Stream.of("", "-wal", "-shm", "-journal", ".lock")
                .forEach(ending -> FileUtils.deleteQuietly(new File(file + ending)));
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
                        "identity",
                        "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY",
                        "rowKey",
                        "BIGINT PRIMARY KEY",
                        "bytes",
                        "BYTEA",
                        "binary",
                        "COLLATE \"C\"",
                        "clustered",
                        "")
                : Map.of(
                        "identity",
                        "INTEGER PRIMARY KEY AUTOINCREMENT",
                        "rowKey",
                        "INTEGER PRIMARY KEY",
                        "bytes",
                        "BLOB",
                        "binary",
                        "",
                        "clustered",
                        "WITHOUT ROWID");
        Flyway.configure()
                .dataSource(pool)
                .locations("db/migration", shared ? "db/postgresql" : "db/sqlite")
                .placeholders(placeholders)
                .javaMigrations(
                        new CodeMigration("4", "patient groups", GroupingMigration::run),
                        new CodeMigration("6", "records of attempts", Attempts::linkEarlierOnes))
                .load()
                .migrate();
        return pool;
    }

    private static Jdbi jdbi(HikariDataSource pool) {
        return quiet(Jdbi.create(pool));
    }

    /** By default an exception quotes the statement's arguments, which are patient data. */
    static Jdbi quiet(Jdbi jdbi) {
        return jdbi.configure(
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

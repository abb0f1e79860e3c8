package au.bowerbird.convert;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.sqlite.JDBC;

/**
 * Texts by name. They move to SQLite's private temporary database as the heap fills, so that a run can be larger than the
 * heap. Several threads may read at once, while none writes.
 */
final class Scratch implements AutoCloseable {
    /** What a map spends on an entry, beside its two texts. */
    private static final int BYTES_AN_ENTRY = 130;

    private final long heapBytes;
    private final Map<String, String> inHeap = new HashMap<>();
    private long bytes;
    private @Nullable Connection disk;
    private @Nullable PreparedStatement select;

    Scratch(long heapBytes) {
        this.heapBytes = heapBytes;
    }

    @Nullable
    String get(String name) {
        String text = inHeap.get(name);
        return text != null || select == null ? text : onDisk(select, name);
    }

    private synchronized @Nullable String onDisk(PreparedStatement select, String name) {
        try {
            select.setString(1, name);
            try (ResultSet row = select.executeQuery()) {
                return row.next() ? row.getString(1) : null;
            }
        } catch (SQLException e) {
            throw failed(e);
        }
    }

    void put(String name, String text) {
        String before = inHeap.put(name, text);
        bytes += text.length() + (before == null ? name.length() + BYTES_AN_ENTRY : -before.length());
        if (bytes > heapBytes) {
            moveToDisk();
        }
    }

    private void moveToDisk() {
        try (PreparedStatement insert = disk().prepareStatement("INSERT OR REPLACE INTO scratch VALUES (?, ?)")) {
            for (Map.Entry<String, String> entry : new TreeMap<>(inHeap).entrySet()) {
                insert.setString(1, entry.getKey());
                insert.setString(2, entry.getValue());
                insert.executeUpdate();
            }
        } catch (SQLException e) {
            throw failed(e);
        }
        inHeap.clear();
        bytes = 0;
    }

    private Connection disk() throws SQLException {
        if (disk == null) {
            disk = JDBC.createConnection("jdbc:sqlite:", new Properties());
            try (Statement setup = disk.createStatement()) {
                setup.execute("PRAGMA journal_mode = OFF");
                setup.execute("PRAGMA cache_size = -65536");
                setup.execute("CREATE TABLE scratch (name TEXT PRIMARY KEY, text TEXT NOT NULL)");
            }
            disk.setAutoCommit(false);
            select = disk.prepareStatement("SELECT text FROM scratch WHERE name = ?");
        }
        return disk;
    }

    @Override
    public void close() {
        try {
            if (disk != null) {
                disk.close();
            }
        } catch (SQLException e) {
            throw failed(e);
        }
    }

    private static UncheckedIOException failed(SQLException cause) {
        return new UncheckedIOException(
                new IOException("the temporary folder cannot hold the results: " + cause.getMessage(), cause));
    }
}

package au.bowerbird.journal;

import java.sql.SQLException;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;

/** One transaction's changes to the counts. They are saved last and in a fixed order, so that nodes cannot deadlock. */
final class Tally {
    private static final String ADD =
            """
            INSERT INTO tally (source, status, records, heard_at) VALUES (?, ?, ?, ?)
            ON CONFLICT (source, status) DO UPDATE SET records = tally.records + excluded.records,
                heard_at = CASE WHEN excluded.heard_at > 0 THEN excluded.heard_at ELSE tally.heard_at END
            """;

    private record Cell(String source, Status status) {}

    private final Map<Cell, Long> changes =
            new TreeMap<>(Comparator.comparing(Cell::source).thenComparing(Cell::status));

    void add(String source, Status status, long records) {
        changes.merge(new Cell(source, status), records, Long::sum);
    }

    void move(String source, Status from, Status to) {
        add(source, from, -1);
        add(source, to, 1);
    }

    void save(Handle handle) {
        saveHeardAt(handle, 0);
    }

    /** Plain JDBC, since this comes before every ACK. */
    void saveHeardAt(Handle handle, long time) {
        try (var statement = handle.getConnection().prepareStatement(ADD)) {
            for (var change : changes.entrySet()) {
                statement.setString(1, change.getKey().source());
                statement.setString(2, change.getKey().status().name());
                statement.setLong(3, change.getValue());
                statement.setLong(4, time);
                statement.executeUpdate();
            }
        } catch (SQLException e) {
            throw new UnableToExecuteStatementException(e, null);
        }
    }
}

package au.bowerbird.journal.append;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Status;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;

/** One transaction's changes to the counts. They are saved last and in a fixed order, so that nodes cannot deadlock. */
@Internal
public final class Tally {
    /** A refusal weighs as much as this many accepted records, so the strain grows while over a tenth are refused. */
    public static final int REFUSAL = 9;

    private static final String ADD =
            """
            INSERT INTO tally (source, status, records, heard_at, strain, refused_at) VALUES (?, ?, ?, ?, ?, ?)
            ON CONFLICT (source, status) DO UPDATE SET
                records = tally.records + excluded.records,
                heard_at = CASE WHEN excluded.heard_at > 0 THEN excluded.heard_at ELSE tally.heard_at END,
                refused_at = CASE WHEN excluded.refused_at > 0 THEN excluded.refused_at ELSE tally.refused_at END,
                strain = CASE WHEN tally.strain + ? < 0 THEN 0 WHEN tally.strain + ? > ? THEN ? ELSE tally.strain + ? END
            """;
    private static final int MOST_STRAIN = 10 * REFUSAL;

    private record Cell(String source, Status status) {}

    private final Map<Cell, Long> changes =
            new TreeMap<>(Comparator.comparing(Cell::source).thenComparing(Cell::status));

    private final Map<Cell, Integer> strains = new HashMap<>();
    private final Set<Cell> refusing = new HashSet<>();

    /** Notes how a new record was answered. It goes on the row that an accepted record changes anyway. */
    void weigh(String source, Status status) {
        var cell = new Cell(source, Status.PENDING);
        changes.putIfAbsent(cell, 0L);
        strains.merge(cell, status == Status.REFUSED ? REFUSAL : -1, Integer::sum);
        if (status == Status.REFUSED) {
            refusing.add(cell);
        }
    }

    public void add(String source, Status status, long records) {
        changes.merge(new Cell(source, status), records, Long::sum);
    }

    public void move(String source, Status from, Status to) {
        add(source, from, -1);
        add(source, to, 1);
    }

    public void save(Handle handle) {
        saveHeardAt(handle, 0);
    }

    /** Plain JDBC, since this comes before every ACK. */
    void saveHeardAt(Handle handle, long time) {
        try (var statement = handle.getConnection().prepareStatement(ADD)) {
            for (var change : changes.entrySet()) {
                var cell = change.getKey();
                int strain = strains.getOrDefault(cell, 0);
                Appending.bind(
                                statement,
                                cell.source(),
                                cell.status().name(),
                                change.getValue(),
                                time,
                                Math.max(0, Math.min(MOST_STRAIN, strain)),
                                refusing.contains(cell) ? time : 0L,
                                strain,
                                strain,
                                MOST_STRAIN,
                                MOST_STRAIN,
                                strain)
                        .executeUpdate();
            }
        } catch (SQLException e) {
            throw new UnableToExecuteStatementException(e, null);
        }
    }
}

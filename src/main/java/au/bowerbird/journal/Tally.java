package au.bowerbird.journal;

import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;

/** One transaction's changes to the counts. They are saved last and in a fixed order, so that nodes cannot deadlock. */
final class Tally {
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

    void saveHeardAt(Handle handle, long time) {
        changes.forEach((cell, records) -> handle.execute(
                """
                INSERT INTO tally (source, status, records, heard_at) VALUES (?, ?, ?, ?)
                ON CONFLICT (source, status) DO UPDATE SET records = tally.records + excluded.records,
                    heard_at = CASE WHEN excluded.heard_at > 0 THEN excluded.heard_at ELSE tally.heard_at END
                """,
                cell.source(),
                cell.status().name(),
                records,
                time));
    }
}

package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.append.Tally;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import java.time.Instant;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Counts of the records now in the journal. They fall when records are purged. */
public final class Counts {
    public record OfSource(String source, Map<Status, Long> records, Instant lastHeard) {}

    /** The source of bytes that name none, such as a port scanner's. */
    @Internal
    public static final String UNKNOWN_SOURCE = "unknown";

    private static final int MANY = 5;

    private final Database database;

    Counts(Database database) {
        this.database = database;
    }

    /** Has every status, and takes no longer for a large journal. */
    public Map<Status, Long> byStatus() {
        var counts = zeros();
        database.read(handle -> handle.select("SELECT status, SUM(records) FROM tally GROUP BY status")
                        .map((row, context) -> Map.entry(Status.valueOf(row.getString(1)), row.getLong(2)))
                        .list())
                .forEach(count -> counts.put(count.getKey(), count.getValue()));
        return counts;
    }

    public List<OfSource> bySource() {
        var sources = new LinkedHashMap<String, OfSource>();
        database.read(handle -> handle.select(
                        """
                        SELECT source, status, records, MAX(heard_at) OVER (PARTITION BY source) AS heard_at
                        FROM tally ORDER BY source
                        """)
                .reduceResultSet(sources, (found, row, context) -> {
                    var heard = Instant.ofEpochMilli(row.getLong("heard_at"));
                    found.computeIfAbsent(row.getString("source"), name -> new OfSource(name, zeros(), heard))
                            .records()
                            .put(Status.valueOf(row.getString("status")), row.getLong("records"));
                    return found;
                }));
        return List.copyOf(sources.values());
    }

    /** The sources that have had a record refused since then, and have had many refused or none accepted. */
    @Internal
    public List<String> refusing(Instant since) {
        return database.read(handle -> handle.select(
                        """
                SELECT source FROM tally own WHERE refused_at > ? AND (strain >= ? OR (strain > 0 AND source <> ? AND NOT EXISTS (
                    SELECT 1 FROM tally WHERE source = own.source AND (status NOT IN ('REFUSED', 'PENDING') OR (status = 'PENDING' AND records > 0)))))
                ORDER BY source""",
                        since.toEpochMilli(),
                        MANY * Tally.REFUSAL,
                        UNKNOWN_SOURCE)
                .mapTo(String.class)
                .list());
    }

    /** Forgets this source's refusals so far. */
    @Internal
    public void forgive(String source) {
        database.change(handle -> handle.execute(
                "UPDATE tally SET strain = 0 WHERE source = ? AND status = 'PENDING'", StoredForms.name(source)));
    }

    /** When the record at the head of a lane arrived, or was replayed. */
    public Optional<Instant> oldestPending(Lane lane) {
        return database.read(handle -> handle.select(
                        "SELECT COALESCE(replayed_at, received_at) FROM record WHERE status = 'PENDING' AND lane = ? ORDER BY id LIMIT 1",
                        lane.name())
                .mapTo(Long.class)
                .findOne()
                .map(Instant::ofEpochMilli));
    }

    private static Map<Status, Long> zeros() {
        var counts = new EnumMap<Status, Long>(Status.class);
        for (var status : Status.values()) {
            counts.put(status, 0L);
        }
        return counts;
    }
}

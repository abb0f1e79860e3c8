package au.bowerbird.journal;

import java.time.Clock;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who saw or did what. Retention leaves it alone. */
public final class Audit {
    /**
     * One thing that someone did.
     *
     * @param detail may hold a record number that was searched for
     */
    public record Line(long id, Instant at, String user, String action, @Nullable Long record, String detail) {}

    private static final String INSERT =
            "INSERT INTO audit (done_at, user_name, action, record_id, detail) VALUES (?, ?, ?, ?, ?)";

    private final Database database;
    private final Clock clock;

    Audit(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    public void note(String user, String action, String detail) {
        note(user, action, Collections.singletonList(null), detail);
    }

    /** One line for each record. */
    public void note(String user, String action, List<? extends @Nullable Long> records, String detail) {
        database.change(handle -> {
            try (var lines = handle.prepareBatch(INSERT)) {
                records.forEach(record -> lines.bind(0, clock.millis())
                        .bind(1, Stored.name(user))
                        .bind(2, action)
                        .bind(3, record)
                        .bind(4, Stored.prose(detail))
                        .add());
                lines.execute();
            }
        });
    }

    /** Newest first, from below the id {@code before}. */
    public List<Line> lines(@Nullable String user, @Nullable Long record, long before, int limit) {
        var sql = "SELECT * FROM audit WHERE id < :before"
                + (user == null ? "" : " AND user_name = :user")
                + (record == null ? "" : " AND record_id = :record")
                + " ORDER BY id DESC LIMIT :limit";
        return database.read(handle -> handle.createQuery(sql)
                .bind("before", before)
                .bind("user", Stored.name(user))
                .bind("record", record)
                .bind("limit", limit)
                .map((row, context) -> new Line(
                        row.getLong("id"),
                        Instant.ofEpochMilli(row.getLong("done_at")),
                        row.getString("user_name"),
                        row.getString("action"),
                        row.getObject("record_id") == null ? null : row.getLong("record_id"),
                        row.getString("detail")))
                .list());
    }
}

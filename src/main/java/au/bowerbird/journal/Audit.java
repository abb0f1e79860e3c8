package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.KeyCondition;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.journal.database.Timeline;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Who saw or did what. Retention leaves it alone. */
public final class Audit {
    /**
     * One thing that someone did.
     *
     * @param detail may hold a name or a record number that was searched for
     * @param number one of the patient's, if it is about a patient
     */
    public record Line(
            long id,
            Instant at,
            String user,
            String action,
            @Nullable Long record,
            String detail,
            @Nullable String number) {
        public Line(long id, Instant at, String user, String action, @Nullable Long record, String detail) {
            this(id, at, user, action, record, detail, null);
        }
    }

    /**
     * What to search by. A part that is absent matches every line.
     *
     * @param keys a patient's
     * @param to exclusive
     */
    @Internal
    public record Filter(
            @Nullable String user,
            @Nullable Long record,
            @Nullable Collection<Key> keys,
            @Nullable Instant from,
            @Nullable Instant to) {}

    private static final String COLUMNS =
            "INSERT INTO audit (done_at, user_name, action, detail, record_id, value, system) ";
    private static final String KEY =
            "(SELECT %s FROM record_key WHERE record_id = :record ORDER BY value, system LIMIT 1)";
    private static final String OF_A_RECORD = COLUMNS + "VALUES (:at, :user, :action, :detail, :record, "
            + KEY.formatted("value") + ", " + KEY.formatted("LOWER(system)") + ")";

    private final Database database;
    private final Clock clock;

    @Internal
    public Audit(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    public void note(String user, String action, String detail) {
        note(user, action, Collections.singletonList(null), detail);
    }

    /** Writes one line for each record. */
    public void note(String user, String action, List<? extends @Nullable Long> records, String detail) {
        database.change(handle -> note(handle, user, action, records, detail));
    }

    /** Writes one line for each key. */
    @Internal
    public void noteOfPatients(String user, String action, Collection<Key> patients, String detail) {
        database.change(handle -> patients.forEach(key -> handle.execute(
                COLUMNS + "VALUES (?, ?, ?, ?, NULL, ?, LOWER(?))",
                clock.millis(),
                StoredForms.name(user),
                action,
                StoredForms.prose(detail),
                StoredForms.name(key.value()),
                StoredForms.name(key.system()))));
    }

    @Internal
    public void note(Handle handle, String user, String action, List<? extends @Nullable Long> records, String detail) {
        try (var lines = handle.prepareBatch(OF_A_RECORD)) {
            records.forEach(record -> lines.bind("at", clock.millis())
                    .bind("user", StoredForms.name(user))
                    .bind("action", action)
                    .bind("record", record)
                    .bind("detail", StoredForms.prose(detail))
                    .add());
            lines.execute();
        }
    }

    /** Newest first, from below the id {@code before}. */
    public List<Line> lines(@Nullable String user, @Nullable Long record, long before, int limit) {
        return lines(new Filter(user, record, null, null, null), before, limit);
    }

    @Internal
    public List<Line> lines(Filter filter, long before, int limit) {
        return database.read(handle -> {
            var sql = new StringBuilder("SELECT * FROM audit WHERE id >= ? AND id < ?");
            var values = new ArrayList<@Nullable Object>();
            values.add(filter.from() == null ? 0 : Timeline.AUDIT.firstIdFrom(handle, filter.from()));
            values.add(
                    filter.to() == null ? before : Math.min(before, Timeline.AUDIT.firstIdFrom(handle, filter.to())));
            if (filter.user() != null) {
                sql.append(filter.keys() == null ? " AND user_name = ?" : " AND user_name || '' = ?");
                values.add(StoredForms.name(filter.user()));
            }
            if (filter.record() != null) {
                sql.append(" AND record_id = ?");
                values.add(filter.record());
            }
            if (filter.keys() != null) {
                sql.append(" AND id IN (").append(about(filter.keys())).append(")");
                values.addAll(valuesAbout(filter.keys()));
            }
            return handle.select(sql + " ORDER BY id DESC LIMIT " + limit, values.toArray())
                    .map((row, context) -> new Line(
                            row.getLong("id"),
                            Instant.ofEpochMilli(row.getLong("done_at")),
                            row.getString("user_name"),
                            row.getString("action"),
                            row.getObject("record_id") == null ? null : row.getLong("record_id"),
                            row.getString("detail"),
                            row.getString("value")))
                    .list();
        });
    }

    /** Selects the ids of the lines about a patient. A line notes only one key of its record, and an older line none. */
    @Internal
    public static String about(Collection<Key> keys) {
        return "SELECT id FROM audit WHERE %1$s UNION ALL SELECT id FROM audit WHERE record_id IN (SELECT record_id FROM record_key WHERE %1$s)"
                .formatted(KeyCondition.match(keys));
    }

    @Internal
    public static List<Object> valuesAbout(Collection<Key> keys) {
        return Stream.of(KeyCondition.values(keys), KeyCondition.values(keys))
                .flatMap(Stream::of)
                .toList();
    }
}

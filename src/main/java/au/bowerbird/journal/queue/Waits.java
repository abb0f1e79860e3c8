package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.database.StoredForms;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;

/**
 * The records whose last try failed. A batch that fails goes again in parts, until one record fails alone. That earns a
 * strike only if the server has taken another write since its last, so a fault that everyone gets convicts nobody.
 */
@Internal
public final class Waits {
    static final int STRIKES = 10;

    private static final String PUT =
            """
            INSERT INTO waiting SELECT id, ?, ?, ?, ?, ?, ?, ?, ? FROM record WHERE id = ? AND finished_at IS NULL
            ON CONFLICT (record_id) DO UPDATE SET tries = excluded.tries, alone = excluded.alone,
                strikes = excluded.strikes, since = excluded.since, refused = excluded.refused,
                batch_limit = excluded.batch_limit, next_try = excluded.next_try, cause = excluded.cause
            """;

    private record Row(int tries, int alone, int strikes, long since, boolean refused, int limit) {}

    private Waits() {}

    /**
     * Returns whether it is one record, which is now shown to be at fault.
     *
     * @param lastWrite when the latest write to succeed had begun, as of the start of this try
     */
    public static boolean note(Handle handle, Collection<Long> ids, FailedTry setback, long lastWrite, Instant now) {
        long wroteAt = Math.min(lastWrite, setback.likesTaken().toEpochMilli());
        var rows = handle.createQuery(
                        "SELECT record_id, tries, alone, strikes, since, refused, batch_limit FROM waiting WHERE record_id IN (<ids>)")
                .bindList("ids", ids)
                .map((row, context) -> Map.entry(
                        row.getLong(1),
                        new Row(
                                row.getInt(2),
                                row.getInt(3),
                                row.getInt(4),
                                row.getLong(5),
                                row.getBoolean(6),
                                row.getInt(7))))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
        // A replay goes whole past its limit, until it has a strike.
        int limit = rows.values().stream().map(Row::limit).reduce(ids.size(), Math::min);
        boolean isAlone = limit == 1;
        boolean isGuilty = false;
        try (var put = handle.prepareBatch(PUT)) {
            for (long id : ids) {
                var before = rows.getOrDefault(id, new Row(0, 0, 0, Long.MAX_VALUE, false, limit));
                boolean isStrike = isAlone && wroteAt > before.since();
                int strikes = before.strikes() + (isStrike ? 1 : 0);
                int alone = before.alone() + (isAlone ? 1 : 0);
                boolean startsOver = before.tries() == 0 || (setback.isRefusal() && !before.refused());
                isGuilty = strikes >= STRIKES || (isStrike && setback.isRefusal() && before.refused());
                put.add(
                        before.tries() + 1,
                        alone,
                        strikes,
                        startsOver ? setback.failed().toEpochMilli() : isStrike ? wroteAt : before.since(),
                        setback.isRefusal(),
                        Math.max(1, limit / setback.parts()),
                        isAlone ? now.plus(setback.rest().apply(alone)).toEpochMilli() : 0L,
                        StoredForms.prose(setback.cause()),
                        id);
            }
            put.execute();
        }
        return ids.size() == 1 && isGuilty;
    }

    public static void clear(Handle handle, Collection<Long> ids) {
        handle.createUpdate("DELETE FROM waiting WHERE record_id IN (<ids>)")
                .bindList(EmptyHandling.NULL_KEYWORD, "ids", ids)
                .execute();
    }

    public static Optional<Wait> of(Handle handle, long id) {
        return handle.createQuery(
                        "SELECT record_id, tries, next_try, cause FROM waiting WHERE record_id = :id OR record_id IN ("
                                + PatientGroups.ALL + ") ORDER BY record_id LIMIT 1")
                .bind("id", id)
                .map((row, context) -> new Wait(
                        row.getLong(1),
                        row.getInt(2),
                        row.getLong(3) == 0 ? null : Instant.ofEpochMilli(row.getLong(3)),
                        row.getString(4)))
                .findOne();
    }
}

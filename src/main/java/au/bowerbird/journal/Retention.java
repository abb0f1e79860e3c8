package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.append.Tally;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.search.TextIndex;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;

/** Purges finished records, but none that is pending or held, nor any that the replay of a kept record would need. */
public final class Retention {
    private static final int RECORDS_PER_COMMIT = 200;

    private static final String PURGE =
            """
            DELETE FROM record WHERE id IN (<ids>) AND status NOT IN ('PENDING', 'HELD') AND NOT EXISTS (
                SELECT 1 FROM record earlier WHERE earlier.id IN (
                    SELECT theirs.record_id FROM %s AND mine.record_id = record.id AND theirs.record_id < record.id)
                    AND (earlier.status IN ('PENDING', 'HELD') OR earlier.finished_at >= :cutoff))
                AND finished_at < :cutoff
            RETURNING id, source, status
            """
                    .formatted(PatientGroups.PAIRS);

    private record Candidate(long id, long receivedAt) {}

    private record Purged(long id, String source, Status status) {}

    private final Database database;
    private final Clock clock;

    Retention(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    /** Purges what finished longer ago than this, a little at a time so that ACKs go on. Returns how many went. */
    public long purge(Duration keep) {
        long cutoff = clock.millis() - keep.toMillis();
        database.change(handle ->
                handle.execute("DELETE FROM replay WHERE started_at < ? AND (stopped OR done = found)", cutoff));
        var ids = receivedBefore(cutoff, 0);

        long purged = 0;
        for (; !ids.isEmpty(); ids = receivedBefore(cutoff, ids.get(ids.size() - 1))) {
            var page = ids;
            purged += database.write(handle -> purge(handle, page, cutoff));
        }
        return purged;
    }

    /** Ids rise with time, so this needs no index and stops at the first page of young records. */
    private List<Long> receivedBefore(long cutoff, long afterId) {
        return database
                .read(handle -> handle.select(
                                "SELECT id, received_at FROM record WHERE id > ? ORDER BY id LIMIT ?",
                                afterId,
                                RECORDS_PER_COMMIT)
                        .map((row, context) -> new Candidate(row.getLong(1), row.getLong(2)))
                        .list())
                .stream()
                .filter(candidate -> candidate.receivedAt() < cutoff)
                .map(Candidate::id)
                .toList();
    }

    private static int purge(Handle handle, List<Long> ids, long cutoff) {
        return delete(handle, handle.createQuery(PURGE).bindList("ids", ids).bind("cutoff", cutoff));
    }

    /** Runs a deletion that returns each record's id, source and status, and keeps the counts and the index in step. */
    @Internal
    public static int delete(Handle handle, Query deletion) {
        var purged = deletion.map((row, context) ->
                        new Purged(row.getLong(1), row.getString(2), Status.valueOf(row.getString(3))))
                .list();
        TextIndex.remove(handle, purged.stream().map(Purged::id).toList());
        var tally = new Tally();
        purged.forEach(record -> tally.add(record.source(), record.status(), -1));
        tally.save(handle);
        return purged.size();
    }
}

package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.append.Tally;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.queue.Waits;
import com.google.common.collect.Lists;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jdbi.v3.core.Handle;

/** What an operator can do to a record. */
public final class Mending {
    // The || keeps SQLite from choosing the queue's index, and so reading the whole backlog.
    private static final String REQUEUE =
            """
            UPDATE record SET status = 'PENDING', replays = replays + 1,
                lane = CASE WHEN :bulk AND status <> 'PENDING' THEN 'BULK' ELSE lane END,
                replayed_at = CASE WHEN status = 'PENDING' THEN replayed_at ELSE :now END,
                finished_at = NULL, reason = NULL, field = NULL, cause = NULL
            WHERE status || '' = :status AND id IN (%s) RETURNING id, source
            """;

    @Internal
    public static final List<Status> REPLAYABLE = List.of(Status.HELD, Status.DELIVERED, Status.DISCARDED);

    /** Pending ones too, and first: one may be on its way to the server, and must go again after the replayed one. */
    private static final List<Status> FOLLOWING = List.of(Status.PENDING, Status.HELD, Status.DELIVERED);

    private final Database database;
    private final DeliveryQueue queue;
    private final Clock clock;

    Mending(Database database, DeliveryQueue queue, Clock clock) {
        this.database = database;
        this.queue = queue;
        this.clock = clock;
    }

    /**
     * Queues held, delivered or discarded records again, and with each its patient's later records, which may repeat
     * what it said. Give them oldest first, and a few at a time: ACKs wait. Returns the ids of all that are queued.
     */
    public Set<Long> replay(List<Long> ids) {
        var queued = database.write(handle -> replay(handle, ids, REPLAYABLE, Lane.LIVE, clock.millis()));
        queue.wake();
        return queued;
    }

    /** Queues records again. If the lane is BULK they go behind live messages, and otherwise each keeps its own lane. */
    @Internal
    public static Set<Long> replay(Handle handle, List<Long> ids, List<Status> statuses, Lane lane, long now) {
        var queued = new TreeSet<Long>();
        var tally = new Tally();
        for (long id : ids) {
            if (!queued.contains(id) && queued.addAll(requeue(handle, tally, id, ":id", statuses, lane, now))) {
                queued.addAll(requeue(handle, tally, id, PatientGroups.LATER, FOLLOWING, lane, now));
            }
        }
        tally.save(handle);
        return queued;
    }

    @Internal
    public static boolean anyAwaitsItsPatient(Handle handle) {
        return handle.select(
                        "SELECT id FROM record WHERE status = 'HELD' AND finished_at IS NOT NULL AND awaits_patient LIMIT 1")
                .mapTo(Long.class)
                .findOne()
                .isPresent();
    }

    /** Queues the records that were held until this record's patient changed. The ledger puts each in its old place. */
    @Internal
    public static void retryAfter(Handle handle, Tally tally, long id, long now) {
        requeue(
                handle,
                tally,
                id,
                "SELECT id FROM record WHERE awaits_patient AND id IN (" + PatientGroups.ALL + ")",
                List.of(Status.HELD),
                Lane.LIVE,
                now);
    }

    private static List<Long> requeue(
            Handle handle, Tally tally, long id, String which, List<Status> statuses, Lane lane, long now) {
        var ids = new ArrayList<Long>();
        for (var status : statuses) {
            handle.createQuery(REQUEUE.formatted(which))
                    .bind("id", id)
                    .bind("status", status.name())
                    .bind("bulk", lane == Lane.BULK)
                    .bind("now", now)
                    .map((row, context) -> Map.entry(row.getLong(1), row.getString(2)))
                    .forEach(record -> {
                        ids.add(record.getKey());
                        tally.move(record.getValue(), status, Status.PENDING);
                    });
        }
        Lists.partition(ids, 1000).forEach(some -> Waits.clear(handle, some));
        return ids;
    }

    /** Gives up those that are held, and returns their ids. Each keeps its bytes and its cause until it is purged. */
    public List<Long> discard(List<Long> ids) {
        return database.write(handle -> {
            var tally = new Tally();
            var discarded = handle.createQuery(
                            """
                            UPDATE record SET status = 'DISCARDED', finished_at = :now
                            WHERE id IN (<ids>) AND status = 'HELD' RETURNING id, source
                            """)
                    .bind("now", clock.millis())
                    .bindList("ids", ids)
                    .map((row, context) -> Map.entry(row.getLong(1), row.getString(2)))
                    .list();
            discarded.forEach(record -> tally.move(record.getValue(), Status.HELD, Status.DISCARDED));
            tally.save(handle);
            return discarded.stream().map(Map.Entry::getKey).toList();
        });
    }
}

package au.bowerbird.journal;

import java.time.Clock;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** What an operator can do to a record. */
public final class Mending {
    // The || keeps SQLite from choosing the queue's index, and so reading the whole backlog.
    private static final String REQUEUE =
            """
            UPDATE record SET status = 'PENDING', replays = replays + 1,
                finished_at = NULL, reason = NULL, field = NULL, cause = NULL
            WHERE status || '' = :status AND id IN (%s) RETURNING source
            """;

    private final Database database;
    private final DeliveryQueue queue;
    private final Clock clock;

    Mending(Database database, DeliveryQueue queue, Clock clock) {
        this.database = database;
        this.queue = queue;
        this.clock = clock;
    }

    /**
     * Queues a held, delivered or discarded record again, and with it the patient's later records, so that the patient
     * never goes back in time. Returns how many are queued: none if there is no such record.
     */
    public int replay(long id) {
        int queued = database.write(handle -> {
            var tally = new Tally();
            int records = requeue(handle, tally, id, ":id", List.of(Status.HELD, Status.DELIVERED, Status.DISCARDED));
            if (records > 0) {
                // Pending ones too, and first: one may be on its way to the server, and must go again after this one.
                var statuses = List.of(Status.PENDING, Status.HELD, Status.DELIVERED);
                records += requeue(handle, tally, id, SamePatient.LATER, statuses);
            }
            tally.save(handle);
            return records;
        });
        queue.wake();
        return queued;
    }

    private static int requeue(Handle handle, Tally tally, long id, String which, List<Status> statuses) {
        int records = 0;
        for (var status : statuses) {
            var sources = handle.createQuery(REQUEUE.formatted(which))
                    .bind("id", id)
                    .bind("status", status.name())
                    .mapTo(String.class)
                    .list();
            sources.forEach(source -> tally.move(source, status, Status.PENDING));
            records += sources.size();
        }
        return records;
    }

    /** Gives up a held record, which keeps its bytes and its cause until it is purged. False if it is not held. */
    public boolean discard(long id) {
        return database.write(handle -> {
            var tally = new Tally();
            var source = handle.select(
                            """
                            UPDATE record SET status = 'DISCARDED', finished_at = ?
                            WHERE id = ? AND status = 'HELD' RETURNING source
                            """,
                            clock.millis(),
                            id)
                    .mapTo(String.class)
                    .findOne();
            source.ifPresent(name -> tally.move(name, Status.HELD, Status.DISCARDED));
            tally.save(handle);
            return source.isPresent();
        });
    }
}

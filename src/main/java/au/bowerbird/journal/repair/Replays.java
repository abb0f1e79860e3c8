package au.bowerbird.journal.repair;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Audit;
import au.bowerbird.journal.DeliveryQueue;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Mending;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import com.google.common.collect.Lists;
import com.google.common.primitives.Longs;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;

/** Replays of whatever a search found. They are queued a few records at a time, by any node, and outlast a restart. */
@Internal
public final class Replays {
    /** ACKs wait for each commit. */
    private static final int RECORDS_PER_COMMIT = 50;

    private static final String ACTION = "replayed";

    /**
     * How far one has got.
     *
     * @param done those of the records found that have had their turn
     * @param queued counts the same patients' later records too
     */
    public record Progress(
            long id,
            Instant startedAt,
            String user,
            String search,
            long found,
            long done,
            long queued,
            boolean stopped) {
        public boolean running() {
            return !stopped && done < found;
        }
    }

    private final Database database;
    private final DeliveryQueue queue;
    private final Clock clock;

    public Replays(Database database, DeliveryQueue queue, Clock clock) {
        this.database = database;
        this.queue = queue;
        this.clock = clock;
    }

    /** Give the ids oldest first. Returns the replay's own id. */
    public long start(String user, String search, long[] ids) {
        var parts = Lists.partition(Longs.asList(ids), RECORDS_PER_COMMIT).stream()
                .map(StoredForms::pack)
                .toList();
        return database.write(handle -> {
            long id = handle.select(
                            "INSERT INTO replay (started_at, user_name, search, found) VALUES (?, ?, ?, ?) RETURNING id",
                            clock.millis(),
                            StoredForms.name(user),
                            StoredForms.prose(search),
                            ids.length)
                    .mapTo(Long.class)
                    .one();
            try (var rows = handle.prepareBatch("INSERT INTO replay_part VALUES (?, ?, ?)")) {
                IntStream.range(0, parts.size()).forEach(position -> rows.add(id, position, parts.get(position)));
                rows.execute();
            }
            return id;
        });
    }

    /** Queues the next few records of this replay. Returns false if it has none left. */
    public boolean advance(long id) {
        boolean advanced = database.write(handle -> {
            // One node at a time, so that the records are queued in order.
            handle.execute("UPDATE replay SET done = done WHERE id = ?", id);
            var part = handle.select(
                            """
                    DELETE FROM replay_part WHERE replay_id = ? AND position = (SELECT MIN(position) FROM replay_part WHERE replay_id = ?)
                    RETURNING ids""",
                            id,
                            id)
                    .mapTo(byte[].class)
                    .findOne();
            part.ifPresent(ids ->
                    queue(handle, find(handle, id).orElseThrow(), List.of(StoredForms.unpack(ids, Long[].class))));
            return part.isPresent();
        });
        queue.wake();
        return advanced;
    }

    /** What is already queued still goes. */
    public void stop(long id) {
        database.change(handle -> {
            handle.execute("UPDATE replay SET stopped = TRUE WHERE id = ? AND done < found", id);
            handle.execute("DELETE FROM replay_part WHERE replay_id = ?", id);
        });
    }

    public Optional<Progress> find(long id) {
        return database.read(handle -> find(handle, id));
    }

    /** Oldest first. */
    public List<Progress> running() {
        return database.read(
                handle -> handle.select("SELECT * FROM replay WHERE done < found AND NOT stopped ORDER BY id")
                        .map(Replays::read)
                        .list());
    }

    /** The records that have been queued again since it started, and still wait. */
    public long pending(Progress replay) {
        return database.read(handle -> handle.select(
                        "SELECT COUNT(*) FROM record WHERE status = 'PENDING' AND lane = 'BULK' AND replayed_at >= ?",
                        replay.startedAt().toEpochMilli())
                .mapTo(Long.class)
                .one());
    }

    /**
     * Queues part of a replay. It passes over a record that was discarded since the replay began, or has already gone
     * again behind an earlier record of its patient.
     */
    private void queue(Handle handle, Progress replay, List<Long> part) {
        var due = handle.createQuery(
                        """
                SELECT id FROM record WHERE id IN (<ids>) AND COALESCE(replayed_at, 0) < :start
                    AND NOT (status || '' = 'DISCARDED' AND finished_at >= :start) ORDER BY id""")
                .bindList("ids", part)
                .bind("start", replay.startedAt().toEpochMilli())
                .mapTo(Long.class)
                .list();
        var queued = Mending.replay(handle, due, Mending.REPLAYABLE, Lane.BULK, clock.millis());
        new Audit(database, clock).note(handle, replay.user(), ACTION, List.copyOf(queued), "in replay " + replay.id());
        handle.execute(
                "UPDATE replay SET done = done + ?, queued = queued + ? WHERE id = ?",
                part.size(),
                queued.size(),
                replay.id());
    }

    private static Optional<Progress> find(Handle handle, long id) {
        return handle.select("SELECT * FROM replay WHERE id = ?", id)
                .map(Replays::read)
                .findOne();
    }

    private static Progress read(ResultSet row, StatementContext unused) throws SQLException {
        return new Progress(
                row.getLong("id"),
                Instant.ofEpochMilli(row.getLong("started_at")),
                row.getString("user_name"),
                row.getString("search"),
                row.getLong("found"),
                row.getLong("done"),
                row.getLong("queued"),
                row.getBoolean("stopped"));
    }
}

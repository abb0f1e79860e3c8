package au.bowerbird.journal.repair;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.DeliveryQueue;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Mending;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.append.Appending;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.append.Tally;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.journal.search.TextIndex;
import java.time.Clock;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** An operator's changes to a record that was not applied. It keeps its id, and so its place among its patient's records. */
@Internal
public final class Amendments {
    public static final List<Status> AMENDABLE = List.of(Status.HELD, Status.REFUSED, Status.DISCARDED);

    /**
     * One edit of a record, or one answer to whose it is.
     *
     * @param replaced the bytes before it, if it was an edit
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Amendment(Instant at, String user, String note, byte @Nullable [] replaced) {}

    private final Database database;
    private final DeliveryQueue queue;
    private final Clock clock;

    public Amendments(Database database, DeliveryQueue queue, Clock clock) {
        this.database = database;
        this.queue = queue;
        this.clock = clock;
    }

    /** Oldest first. */
    public List<Amendment> of(long id) {
        return database.read(handle -> handle.select("SELECT * FROM amendment WHERE record_id = ? ORDER BY id", id)
                .map((row, context) -> new Amendment(
                        Instant.ofEpochMilli(row.getLong("done_at")),
                        row.getString("user_name"),
                        row.getString("note"),
                        row.getBytes("raw")))
                .list());
    }

    /** Gives the ids of the records that are queued: none if the record has changed since it was read. */
    public Set<Long> edit(Entry record, Arrival edited, String user, String note) {
        var source = requireNonNull(StoredForms.name(edited.incoming().source()));
        return amend(record, edited.keys(), handle -> {
            handle.execute(
                    "INSERT INTO amendment (record_id, done_at, user_name, note, raw) SELECT record_id, ?, ?, ?, raw FROM record_body WHERE record_id = ?",
                    clock.millis(),
                    StoredForms.name(user),
                    StoredForms.prose(note),
                    record.id());
            handle.execute(
                    "UPDATE record_body SET original = COALESCE(original, raw), raw = ?, assignee_system = NULL, assignee_value = NULL WHERE record_id = ?",
                    edited.incoming().raw(),
                    record.id());
            handle.execute(
                    "UPDATE record SET source = ?, type = ?, control_id = ?, size = ? WHERE id = ?",
                    source,
                    StoredForms.name(edited.heading().type()),
                    StoredForms.name(edited.heading().controlId()),
                    edited.incoming().raw().length,
                    record.id());
            TextIndex.remove(handle, List.of(record.id()));
            handle.execute("INSERT INTO unindexed VALUES (?) ON CONFLICT DO NOTHING", record.id());
            var tally = new Tally();
            tally.add(record.source(), record.status(), -1);
            tally.add(source, record.status(), 1);
            tally.save(handle);
        });
    }

    /**
     * Notes whose record an operator says it is, and gives the ids of the records that are queued.
     *
     * @param keys those under which it is now to be found
     */
    public Set<Long> assign(Entry record, Key assignee, Collection<Key> keys, String user, String note) {
        return amend(record, keys, handle -> {
            handle.execute(
                    "INSERT INTO amendment (record_id, done_at, user_name, note) VALUES (?, ?, ?, ?)",
                    record.id(),
                    clock.millis(),
                    StoredForms.name(user),
                    StoredForms.prose(note));
            handle.execute(
                    "UPDATE record_body SET assignee_system = ?, assignee_value = ? WHERE record_id = ?",
                    assignee.system(),
                    assignee.value(),
                    record.id());
        });
    }

    private Set<Long> amend(Entry record, Collection<Key> keys, Consumer<Handle> change) {
        Set<Long> queued = database.write(handle -> {
            // Of two people who amend it at once, the second waits here and then finds it changed.
            if (handle.execute(
                            "UPDATE record SET replays = replays WHERE id = ? AND replays = ? AND status = ?",
                            record.id(),
                            record.replays(),
                            record.status().name())
                    == 0) {
                return Set.of();
            }
            handle.execute("DELETE FROM record_key WHERE record_id = ?", record.id());
            keys.forEach(key -> handle.execute(
                    Appending.KEY, record.id(), StoredForms.name(key.value()), StoredForms.name(key.system())));
            PatientGroups.join(handle, record.id(), Set.copyOf(keys));
            change.accept(handle);
            return Mending.replay(handle, List.of(record.id()), AMENDABLE, Lane.LIVE, clock.millis());
        });
        queue.wake();
        return queued;
    }

    /** Gives a key of the patient whose record an operator has said that this is. */
    public Optional<Key> assigneeOf(long id) {
        return database.read(handle -> handle.select(
                        "SELECT assignee_system, assignee_value FROM record_body WHERE record_id = ? AND assignee_value IS NOT NULL",
                        id)
                .map((row, context) -> new Key(row.getString(1), row.getString(2)))
                .findOne());
    }
}

package au.bowerbird.journal;

import au.bowerbird.change.Decidable;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.append.Appending;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.KeyCondition;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Conflict;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;
import org.jdbi.v3.core.statement.StatementContext;

/** The conflicts that wait for a person, one for each fact of a patient. */
public final class Conflicts {
    /**
     * A conflict that waits.
     *
     * @param record the id of the record that raised it, which may since have been purged
     */
    public record Open(
            long id, Key patient, Conflict.Side kept, Conflict.Side other, long record, Instant foundAt, String fact) {
        public Open(long id, Key patient, Conflict.Side kept, Conflict.Side other, long record, Instant foundAt) {
            this(id, patient, kept, other, record, foundAt, Decidable.SEX_AT_BIRTH.id());
        }
    }

    /** A decision that could not be applied leaves its conflict open. */
    private static final String OPEN =
            """
            conflict WHERE NOT EXISTS (
                SELECT 1 FROM record WHERE record.id = decision_id AND status NOT IN ('HELD', 'DISCARDED'))
            """;

    /** A record that came before the decision does not reopen the conflict. */
    private static final String NOTE =
            """
            INSERT INTO conflict (system, value, record_id, found_at,
                kept_code, kept_label, kept_source, other_code, other_label, other_source, fact, in_ledger)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, TRUE)
            ON CONFLICT (value, system, fact) DO UPDATE SET record_id = excluded.record_id, found_at = excluded.found_at,
                kept_code = excluded.kept_code, kept_label = excluded.kept_label, kept_source = excluded.kept_source,
                other_code = excluded.other_code, other_label = excluded.other_label,
                other_source = excluded.other_source, in_ledger = TRUE,
                decision_id = CASE WHEN conflict.decision_id > excluded.record_id THEN conflict.decision_id END
            """;

    private final Database database;
    private final DeliveryQueue queue;
    private final Clock clock;

    Conflicts(Database database, DeliveryQueue queue, Clock clock) {
        this.database = database;
        this.queue = queue;
        this.clock = clock;
    }

    @Internal
    public static void note(Handle handle, Outcome outcome, long now) {
        for (var conflict : outcome.trace().conflicts()) {
            handle.execute(
                    NOTE,
                    StoredForms.name(conflict.patient().system()),
                    StoredForms.name(conflict.patient().value()),
                    outcome.id(),
                    now,
                    StoredForms.name(conflict.kept().code()),
                    StoredForms.name(conflict.kept().label()),
                    StoredForms.name(conflict.kept().source()),
                    StoredForms.name(conflict.other().code()),
                    StoredForms.name(conflict.other().label()),
                    StoredForms.name(conflict.other().source()),
                    conflict.fact());
        }
    }

    /**
     * Closes a conflict. One that an earlier release raised stays open until the ledger has heard from the source that
     * disagreed.
     */
    static void close(Handle handle, LedgerChange.Agreement agreement) {
        handle.createUpdate(
                        "DELETE FROM conflict WHERE value = :value AND system = :system AND fact = :fact AND (in_ledger OR other_source IN (<sources>))")
                .bind("fact", agreement.fact())
                .bind("value", StoredForms.name(agreement.patient().value()))
                .bind("system", StoredForms.name(agreement.patient().system()))
                .bindList(EmptyHandling.NULL_KEYWORD, "sources", agreement.sources())
                .execute();
    }

    public long count() {
        return database.read(handle ->
                handle.select("SELECT COUNT(*) FROM " + OPEN).mapTo(Long.class).one());
    }

    /** The facts that have an open conflict. */
    @Internal
    public Set<String> facts() {
        return database.read(handle -> handle.select("SELECT DISTINCT fact FROM " + OPEN)
                .mapTo(String.class)
                .set());
    }

    @Internal
    public List<Open> of(Collection<Key> keys) {
        return database.read(handle -> handle.select(
                        "SELECT * FROM " + OPEN + "AND " + KeyCondition.match(keys), KeyCondition.values(keys))
                .map(Conflicts::read)
                .list());
    }

    @Internal
    public Optional<Open> find(long id) {
        return database.read(handle -> find(handle, id));
    }

    /** Queues a decision as a record, whether or not the patient has a conflict on that fact, and gives its id. */
    @Internal
    public long decide(Collection<Key> patient, String fact, Arrival decision) {
        long record = database.write(handle -> {
            long id = Appending.insert(handle, List.of(decision), clock.millis())
                    .get(0)
                    .orElseThrow();
            handle.execute(
                    "UPDATE conflict SET decision_id = ? WHERE fact = ? AND " + KeyCondition.match(patient),
                    Stream.concat(Stream.of(id, fact), Stream.of(KeyCondition.values(patient)))
                            .toArray());
            return id;
        });
        queue.wake();
        return record;
    }

    private static Optional<Open> find(Handle handle, long id) {
        return handle.select("SELECT * FROM " + OPEN + "AND id = ?", id)
                .map(Conflicts::read)
                .findOne();
    }

    /** Oldest first. */
    public List<Open> list(int limit) {
        return database.read(handle -> handle.select("SELECT * FROM " + OPEN + "ORDER BY id LIMIT ?", limit)
                .map(Conflicts::read)
                .list());
    }

    /** Queues the decision as a record, and gives its id. Empty if there is no such open conflict. */
    public OptionalLong decide(long id, Function<Open, Arrival> decision) {
        var record = database.write(handle -> {
            // Of two people who decide at once, the second waits here and then finds it closed.
            handle.execute("UPDATE conflict SET found_at = found_at WHERE id = ?", id);
            var open = find(handle, id);
            if (open.isEmpty()) {
                return OptionalLong.empty();
            }
            var appended = Appending.insert(handle, List.of(decision.apply(open.get())), clock.millis())
                    .get(0);
            handle.execute("UPDATE conflict SET decision_id = ? WHERE id = ?", appended.orElseThrow(), id);
            return appended;
        });
        queue.wake();
        return record;
    }

    private static Open read(ResultSet row, StatementContext unused) throws SQLException {
        return new Open(
                row.getLong("id"),
                new Key(row.getString("system"), row.getString("value")),
                side(row, "kept"),
                side(row, "other"),
                row.getLong("record_id"),
                Instant.ofEpochMilli(row.getLong("found_at")),
                row.getString("fact"));
    }

    private static Conflict.Side side(ResultSet row, String side) throws SQLException {
        return new Conflict.Side(
                row.getString(side + "_code"), row.getString(side + "_label"), row.getString(side + "_source"));
    }
}

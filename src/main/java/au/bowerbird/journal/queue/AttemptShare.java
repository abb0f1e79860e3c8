package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.ledger.LedgerChange;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;
import org.jdbi.v3.core.statement.SqlStatement;

/** The part of an attempt that is about one turn's patients. It stays the same though a merge joins them to others. */
@Internal
public final class AttemptShare {
    /** Well before any of them is held, since the records must be parted to find the one at fault. */
    private static final int STRIKES_TO_GIVE_UP = Waits.STRIKES / 3;

    private static final String OURS = " WHERE attempt_id = :attempt AND record_id IN (<ids>)";

    /**
     * How far an attempt in parts has got.
     *
     * @param isBeingUndone then the answers may no longer be so
     */
    public record Progress(Map<String, String> answers, boolean isBeingUndone) {}

    private final Database database;
    private final Clock clock;
    private final Runnable requireAlive;
    private final long attempt;
    private final List<Outcome> outcomes;
    public final List<Long> ids;

    /** @param requireAlive throws if another node may have taken over the turn's patients */
    public AttemptShare(Database database, Clock clock, Runnable requireAlive, long attempt, List<Outcome> outcomes) {
        this.requireAlive = requireAlive;
        this.database = database;
        this.clock = clock;
        this.attempt = attempt;
        this.outcomes = outcomes;
        this.ids = outcomes.stream().map(Outcome::id).toList();
    }

    public long attempt() {
        return attempt;
    }

    public List<Outcome> outcomes() {
        return outcomes;
    }

    public boolean isOfOneGroup() {
        return Set.copyOf(database.read(handle -> PatientGroups.of(handle, ids)).values())
                        .size()
                <= 1;
    }

    public LedgerChange ledgerChange() {
        return database.read(handle -> handle.select("SELECT ledger FROM attempt WHERE id = ?", attempt)
                        .mapTo(byte[].class)
                        .findOne())
                .map(packed -> StoredForms.unpack(packed, LedgerChange.class).by(ids))
                .orElse(LedgerChange.NONE);
    }

    /** Gives nothing for an attempt that went as one transaction. */
    public Optional<Progress> progress() {
        return database.read(handle -> handle.select("SELECT id FROM attempt WHERE id = ? AND in_parts", attempt)
                .mapTo(Long.class)
                .findOne()
                .map(id -> new Progress(
                        handle.select("SELECT entry, answer FROM attempt_answer WHERE attempt_id = ?", id)
                                .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
                                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
                        undoTries(handle) > 0)));
    }

    /**
     * An attempt may not be finished if one of its records has since been finished or replayed, or is one of several
     * that keep failing while others are written.
     */
    public boolean mayBeFinished() {
        var replays = database.read(handle -> handle.createQuery(
                        """
                        SELECT id, replays FROM record LEFT JOIN waiting ON record_id = id
                        WHERE id IN (<ids>) AND finished_at IS NULL AND COALESCE(strikes, 0) < :strikes
                        """)
                .bindList(EmptyHandling.NULL_KEYWORD, "ids", ids)
                .bind("strikes", outcomes.size() > 1 ? STRIKES_TO_GIVE_UP : Integer.MAX_VALUE)
                .map((row, context) -> Map.entry(row.getLong(1), row.getInt(2)))
                .set());
        return outcomes.stream().allMatch(outcome -> replays.contains(Map.entry(outcome.id(), outcome.replays())));
    }

    /** Another try has delivered one of its records. */
    public boolean isSuperseded() {
        return database.read(handle -> handle.createQuery("SELECT status FROM record WHERE id IN (<ids>)")
                        .bindList(EmptyHandling.NULL_KEYWORD, "ids", ids)
                        .mapTo(String.class)
                        .set())
                .contains(Status.DELIVERED.name());
    }

    /** Gives the tries so far. One counts only if the server has taken another write since the last. */
    public int startUndoing() {
        requireAlive.run();
        return database.write(handle -> {
            ours(handle.createUpdate("UPDATE attempt_record SET undo_tries = undo_tries + 1, undo_at = :now" + OURS
                            + " AND (undo_tries = 0 OR undo_at < (SELECT wrote_at FROM delivery))"))
                    .bind("now", clock.millis())
                    .execute();
            return undoTries(handle);
        });
    }

    public void forget() {
        requireAlive.run();
        database.change(handle -> {
            ours(handle.createUpdate("DELETE FROM attempt_record" + OURS)).execute();
            Attempts.dropUnlinked(handle);
        });
    }

    private int undoTries(Handle handle) {
        return ours(handle.createQuery("SELECT COALESCE(MAX(undo_tries), 0) FROM attempt_record" + OURS))
                .mapTo(Integer.class)
                .one();
    }

    private <S extends SqlStatement<S>> S ours(S statement) {
        return statement.bind("attempt", attempt).bindList(EmptyHandling.NULL_KEYWORD, "ids", ids);
    }
}

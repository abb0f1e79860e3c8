package au.bowerbird.journal;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.append.EarlierFragments;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.append.Tally;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.queue.AttemptShare;
import au.bowerbird.journal.queue.Attempts;
import au.bowerbird.journal.queue.BatchChoice;
import au.bowerbird.journal.queue.BatchLimit;
import au.bowerbird.journal.queue.FailedTry;
import au.bowerbird.journal.queue.Leases;
import au.bowerbird.journal.queue.Locations;
import au.bowerbird.journal.queue.OvertakenTries;
import au.bowerbird.journal.queue.QueueLine;
import au.bowerbird.journal.queue.Reservation;
import au.bowerbird.journal.queue.Settlement;
import au.bowerbird.journal.queue.Waits;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;
import org.jspecify.annotations.Nullable;

/** One worker's sole right to the patient groups of the records that it takes, until it is closed. */
public final class Turn implements AutoCloseable {
    /** Two nodes may choose the same records at once. */
    private static final int TRIES_AT_A_CLAIM = 5;

    private final Database database;
    private final Clock clock;
    private final Consumer<Finished> listener;
    /** The names of this node's turns, and of what they have reserved. */
    private final Set<String> openTurns;

    private final Leases claims;
    private final List<Entry> taken = new ArrayList<>();

    /** Taken with its first claim. While it is held, other nodes know that this turn is alive. */
    private @Nullable NodeLock lock;

    private boolean hasClaims;
    private long wroteAt;

    Turn(Database database, Clock clock, Consumer<Finished> listener, Set<String> openTurns) {
        this.database = database;
        this.clock = clock;
        this.listener = listener;
        this.openTurns = openTurns;
        this.claims = new Leases(database, "turn " + UUID.randomUUID());
        openTurns.add(claims.turn());
    }

    /**
     * The next records, oldest first. Leaves out the patients of those set aside.
     *
     * @deprecated it mixes live records with those of files, which then delay them
     */
    @Deprecated
    public List<Queued> next(int limit, Collection<Long> setAside) {
        release();
        var records = new ArrayList<Queued>();
        for (var line : QueueLine.values()) {
            records.addAll(
                    records.size() < limit ? take(line, BatchLimit.of(limit - records.size()), setAside) : List.of());
        }
        records.sort(Comparator.comparingLong(record -> record.entry().id()));
        return records;
    }

    /** A batch from this line, oldest first, or none. */
    @Internal
    public List<Queued> take(QueueLine line, BatchLimit limit) {
        return take(line, limit, List.of());
    }

    private List<Queued> take(QueueLine line, BatchLimit limit, Collection<Long> setAside) {
        for (int tries = 0; tries < TRIES_AT_A_CLAIM; tries++) {
            var ids = database.read(handle -> new BatchChoice(handle, limit, setAside, clock.millis()).from(line));
            boolean wasEmpty = taken.isEmpty();
            var records = ids.isEmpty() ? List.<Queued>of() : claim(ids);
            if (ids.isEmpty() || (!records.isEmpty() && (!wasEmpty || isFirst()))) {
                return records;
            } else if (wasEmpty) {
                release();
            }
        }
        return List.of();
    }

    /** Takes a record that was held while it was going in parts, if there is one whose patient is free. */
    @Internal
    public boolean takeHalfWritten() {
        return attempts()
                .halfWritten()
                .filter(id -> !claim(List.of(id)).isEmpty() && claims.haveNoRivals(List.of(id)))
                .isPresent();
    }

    /** Leases these records and reads them. It gives none if another turn has any of them. */
    List<Queued> claim(List<Long> ids) {
        if (lock == null) {
            lock = NodeLock.take(database, claims.turn()).orElseThrow();
        }
        hasClaims = true;
        if (!claims.add(ids)) {
            return List.of();
        }
        var records = database.read(handle -> {
            wroteAt = handle.select("SELECT wrote_at FROM delivery")
                    .mapTo(Long.class)
                    .one();
            return handle.createQuery(
                            "SELECT record.*, raw, assignee_system, assignee_value FROM record JOIN record_body ON record_id = id WHERE id IN (<ids>) ORDER BY id")
                    .bindList("ids", ids)
                    .map((row, context) -> {
                        var entry = Entry.read(row, context);
                        var assignee = row.getString("assignee_value") == null
                                ? null
                                : new Key(row.getString("assignee_system"), row.getString("assignee_value"));
                        return new Queued(
                                entry, new Incoming(entry.format(), row.getBytes("raw"), entry.source(), assignee));
                    })
                    .list();
        });
        records.forEach(record -> taken.add(record.entry()));
        return records;
    }

    /** False once a replay or a joining of groups has put another record before its own, or in another worker's hands. */
    @Internal
    public boolean isFirst() {
        return claims.areFirst(taken);
    }

    /**
     * Notes, before a transaction is sent, what these records' outcomes will be if the server commits it. Should the
     * answer be lost, whoever next takes their patients can ask the server and finish them without applying them twice.
     */
    public long attempt(List<Outcome> outcomes) {
        return attempt(outcomes, LedgerChange.NONE);
    }

    /** It stays in doubt until its records are finished, since the server may commit it late. */
    @Internal
    public long attempt(List<Outcome> outcomes, LedgerChange change) {
        requireAlive();
        return attempts().add(outcomes, change);
    }

    /** The attempts on its patients whose answer was never heard, oldest first. */
    public List<Long> attemptsInDoubt() {
        return attempts().inDoubt();
    }

    public List<Outcome> outcomesOf(long attempt) {
        return attempts().outcomesOf(attempt);
    }

    /**
     * Finds this turn's share of an attempt. It is empty if a merge has just joined the turn's patients to another
     * worker's, whose attempt this may be.
     */
    @Internal
    public Optional<AttemptShare> shareOf(long attempt) {
        requireAlive();
        var seen = share(attempt);
        // Read again, since a rival may have settled it and gone.
        return Optional.of(seen)
                .filter(share -> taken.isEmpty() || claims.haveNoRivals(ids()))
                .filter(share -> share.ids.equals(share(attempt).ids));
    }

    private AttemptShare share(long attempt) {
        return new AttemptShare(database, clock, this::requireAlive, attempt, outcomesOf(attempt));
    }

    /** Notes that an attempt goes in parts, with what the server has answered to some of its entries. */
    @Internal
    public void noteAnswers(long attempt, Map<String, String> answers, List<Locations.Location> locations) {
        requireAlive();
        database.change(handle -> {
            Attempts.noteAnswers(handle, attempt, answers);
            Locations.keep(handle, locations);
        });
    }

    /** Drops an attempt that is known to have failed. */
    public void forget(long attempt) {
        share(attempt).forget();
    }

    /** Lists the records of this turn that were pending in a restored backup, and that nobody has replayed since. */
    @Internal
    public Set<Long> restored() {
        return database.read(handle -> handle.createQuery(
                        "SELECT record_id FROM restored WHERE record_id IN (<ids>) AND replays = (SELECT replays FROM record WHERE id = record_id)")
                .bindList(EmptyHandling.NULL_KEYWORD, "ids", ids())
                .mapTo(Long.class)
                .set());
    }

    @Internal
    public boolean journalHas(long id) {
        return new Records(database).find(id).isPresent();
    }

    /** The messages that this record may continue. */
    @Internal
    public Fragments before(Entry record) {
        return () ->
                database.read(handle -> new EarlierFragments(handle, record.id(), record.source()).messages()).stream()
                        .map(Map.Entry::getValue)
                        .toList();
    }

    /**
     * Reserves shared resources by their identifiers. The result is empty if another worker still has one of them after
     * the longest wait.
     */
    @Internal
    public Optional<Reservation> reserve(Set<String> identifiers, Duration longestWait) {
        return Reservation.take(openTurns, requireNonNull(lock), identifiers, longestWait);
    }

    @Internal
    public Ledger ledger() {
        return new LedgerTable(database);
    }

    @Internal
    public Locations locations() {
        return new Locations(database);
    }

    @Internal
    public OvertakenTries overtaken() {
        return new OvertakenTries(database, clock);
    }

    /**
     * Joins each record's group with the keys that the server showed to be its patient's. Returns whether that merged
     * two groups, in which case an earlier record may now have to go first.
     */
    @Internal
    public boolean join(Map<Long, Set<Key>> keysByRecord) {
        return PatientGroups.join(database, keysByRecord);
    }

    /** Notes that its records failed together. Returns whether it has one record, which is now shown to be at fault. */
    @Internal
    public boolean putOff(FailedTry setback) {
        requireAlive();
        return database.write(handle -> Waits.note(handle, ids(), setback, wroteAt, clock.instant()));
    }

    /** Records the outcomes, and drops the attempts that they settle. */
    public void finish(List<Outcome> outcomes) {
        finish(outcomes, LedgerChange.NONE);
    }

    /** Records the outcomes, and what those records did to the ledger, in one commit. */
    @Internal
    public void finish(List<Outcome> outcomes, LedgerChange change) {
        finish(outcomes, change, handle -> Attempts.settle(handle, outcomes));
    }

    /** Holds records without another try. An attempt on them stays in doubt, so that the ledger keeps it if it did commit. */
    @Internal
    public void hold(List<Outcome> outcomes) {
        finish(outcomes, LedgerChange.NONE, handle -> {});
    }

    /**
     * A write that the server has taken.
     *
     * @param overtaken the entries of earlier tries at the same records, which it has not been seen to commit
     */
    @Internal
    public record Written(Instant began, List<Locations.Location> locations, List<String> overtaken) {}

    /** Finishes all its records, and gives up its claims too. */
    @Internal
    public void finishWritten(List<Outcome> outcomes, LedgerChange change, Written written) {
        long began = written.began().toEpochMilli();
        finish(outcomes, change, handle -> {
            Attempts.settle(handle, outcomes);
            Locations.keep(handle, written.locations());
            OvertakenTries.add(handle, written.overtaken(), clock.millis());
            claims.release(handle);
            handle.execute("UPDATE delivery SET wrote_at = ? WHERE wrote_at < ?", began, began);
        });
        hasClaims = false;
    }

    private void finish(List<Outcome> outcomes, LedgerChange change, Consumer<Handle> more) {
        var settlement = new Settlement(outcomes, change, clock);
        requireAlive();
        database.write(handle -> {
                    var tally = new Tally();
                    var finished = settlement.save(handle, tally);
                    more.accept(handle);
                    tally.save(handle);
                    return finished;
                })
                .forEach(listener);
    }

    private Attempts attempts() {
        return new Attempts(database, ids());
    }

    private List<Long> ids() {
        return taken.stream().map(Entry::id).toList();
    }

    private void requireAlive() {
        if (lock != null) {
            lock.requireHeld();
        }
    }

    private void release() {
        taken.clear();
        if (hasClaims) {
            database.change(claims::release);
            hasClaims = false;
        }
    }

    /** Claims that it fails to give up go with its lock. */
    @Override
    public void close() {
        try (NodeLock unused = lock) {
            release();
        } finally {
            openTurns.remove(claims.turn());
        }
    }
}

package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Applied;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;
import org.jdbi.v3.core.statement.PreparedBatch;

/** One node's sole right to deliver, until it is closed. */
public final class Turn implements AutoCloseable {
    private static final int ATTEMPTS_KEPT = 4;

    private final Database database;
    private final NodeLock lock;
    private final Clock clock;
    private final Consumer<Finished> listener;

    Turn(Database database, NodeLock lock, Clock clock, Consumer<Finished> listener) {
        this.database = database;
        this.lock = lock;
        this.clock = clock;
        this.listener = listener;
    }

    /** The next records, oldest first. Leaves out those set aside, and their patients' later records. */
    public List<Queued> next(int limit, Collection<Long> setAside) {
        return next(limit, setAside, false);
    }

    /** The same. With {@code wholeReplays}, a patient's replayed records go together, even past the limit. */
    @Internal
    public List<Queued> next(int limit, Collection<Long> setAside, boolean wholeReplays) {
        return database.read(handle -> {
            var choice = new BatchChoice(handle, limit, setAside);
            var ids = wholeReplays ? choice.idsWithWholeReplays() : choice.ids();
            if (ids.isEmpty()) {
                return List.of();
            }
            return handle.createQuery(
                            "SELECT * FROM record JOIN record_body ON record_id = id WHERE id IN (<ids>) ORDER BY id")
                    .bindList("ids", ids)
                    .map((row, context) -> {
                        var entry = Entry.read(row, context);
                        return new Queued(entry, new Incoming(entry.format(), row.getBytes("raw"), entry.source()));
                    })
                    .list();
        });
    }

    /**
     * Notes, before a transaction is sent, what these records' outcomes will be if the server commits it. Should the
     * answer be lost, whoever has the next turn can ask the server and finish them without applying them twice.
     */
    public long attempt(List<Outcome> outcomes) {
        return attempt(outcomes, LedgerChange.NONE);
    }

    /** It stays in doubt until its last record is finished, since the server may commit it late. */
    @Internal
    public long attempt(List<Outcome> outcomes, LedgerChange change) {
        var packed = Stored.pack(outcomes);
        var packedChange = Stored.pack(change);
        lock.requireHeld();
        return database.write(handle -> {
            handle.execute(
                    "DELETE FROM attempt WHERE id NOT IN (SELECT id FROM attempt ORDER BY id DESC LIMIT ?)",
                    ATTEMPTS_KEPT - 1);
            return handle.select(
                            "INSERT INTO attempt (record_id, outcomes, ledger) VALUES (?, ?, ?) RETURNING id",
                            outcomes.get(outcomes.size() - 1).id(),
                            packed,
                            packedChange)
                    .mapTo(Long.class)
                    .one();
        });
    }

    /** The attempts whose answer was never heard, oldest first. */
    public List<Long> attemptsInDoubt() {
        return database.read(handle -> handle.select("SELECT id FROM attempt ORDER BY id")
                .mapTo(Long.class)
                .list());
    }

    public List<Outcome> outcomesOf(long attempt) {
        var packed = database.read(handle -> handle.select("SELECT outcomes FROM attempt WHERE id = ?", attempt)
                .mapTo(byte[].class)
                .one());
        return List.of(Stored.unpack(packed, Outcome[].class));
    }

    @Internal
    public LedgerChange ledgerChangeOf(long attempt) {
        return database.read(handle -> handle.select("SELECT ledger FROM attempt WHERE id = ?", attempt)
                        .mapTo(byte[].class)
                        .findOne())
                .map(packed -> Stored.unpack(packed, LedgerChange.class))
                .orElse(LedgerChange.NONE);
    }

    /** The messages that this record may continue. */
    @Internal
    public Fragments before(Entry record) {
        return () -> database.read(handle -> handle.select(
                        """
                        SELECT raw FROM record JOIN record_body ON record_id = id
                        WHERE id < ? AND id > ? AND source || '' = ? AND format = 'HL7' AND status NOT IN ('REFUSED', 'IGNORED')
                        ORDER BY id DESC LIMIT ?
                        """,
                        record.id(),
                        record.id() - 500L * Fragments.REACH,
                        record.source(),
                        Fragments.REACH)
                .mapTo(byte[].class)
                .withStream(all -> all.filter(Fragments::mayBeOne).toList()));
    }

    @Internal
    public Ledger ledger() {
        return new LedgerTable(database);
    }

    /**
     * Joins each record's group with the keys that the server showed to be its patient's. Returns whether that merged
     * two groups, in which case an earlier record may now have to go first.
     */
    @Internal
    public boolean join(Map<Long, Set<Key>> keysByRecord) {
        return PatientGroups.join(database, keysByRecord);
    }

    /** Drops an attempt that is known to have failed. */
    public void forget(long attempt) {
        database.change(handle -> handle.execute("DELETE FROM attempt WHERE id = ?", attempt));
    }

    /** Records the outcomes, and drops the attempts that they settle. */
    public void finish(List<Outcome> outcomes) {
        finish(outcomes, LedgerChange.NONE);
    }

    /** The same, with what those records did to the ledger, in one commit. */
    @Internal
    public void finish(List<Outcome> outcomes, LedgerChange change) {
        var keepChange = LedgerTable.keeping(change);
        var traces = outcomes.stream()
                .map(outcome -> Optional.of(outcome.trace())
                        .filter(trace -> !trace.equals(Trace.NONE))
                        .map(Stored::pack))
                .toList();
        lock.requireHeld();
        var finished = new ArrayList<Finished>();
        database.change(handle -> {
            var tally = new Tally();
            try (var findingRows = handle.prepareBatch("INSERT INTO finding VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
                    var traceRows = handle.prepareBatch("INSERT INTO trace VALUES (?, ?, ?)")) {
                for (int i = 0; i < outcomes.size(); i++) {
                    var outcome = outcomes.get(i);
                    var trace = traces.get(i);
                    settle(handle, outcome).ifPresent(done -> {
                        finished.add(done);
                        tally.move(done.source(), Status.PENDING, outcome.status());
                        replaceFindings(handle, findingRows, outcome, done.source());
                        Conflicts.note(handle, outcome, clock.millis());
                        if (outcome.trace().differences().stream().anyMatch(Applied.Difference::identifies)) {
                            Mending.retryAfter(handle, tally, outcome.id(), clock.millis());
                        }
                        trace.ifPresent(content -> traceRows.add(outcome.id(), outcome.replays(), content));
                    });
                }
                findingRows.execute();
                traceRows.execute();
            }
            keepChange.accept(handle);
            handle.createUpdate("DELETE FROM attempt WHERE record_id IN (<ids>)")
                    .bindList(
                            EmptyHandling.NULL_KEYWORD,
                            "ids",
                            outcomes.stream().map(Outcome::id).toList())
                    .execute();
            tally.save(handle);
        });
        finished.forEach(listener);
    }

    /** Gives nothing if the record has been replayed meanwhile. */
    private Optional<Finished> settle(Handle handle, Outcome outcome) {
        var cause = Optional.ofNullable(outcome.cause());
        return handle.createQuery(
                        """
                        UPDATE record SET status = ?, finished_at = ?, reason = ?, field = ?, cause = ?, coverage = ?,
                            awaits_patient = ?
                        WHERE id = ? AND replays = ? AND finished_at IS NULL
                        RETURNING source, finished_at - COALESCE(replayed_at, received_at)
                        """)
                .bind(0, outcome.status().name())
                .bind(1, clock.millis())
                .bind(2, cause.map(Cause::reason).orElse(null))
                .bind(3, cause.map(Cause::field).map(Stored::name).orElse(null))
                .bind(4, cause.map(Cause::text).map(Stored::prose).orElse(null))
                .bind(
                        5,
                        Optional.ofNullable(outcome.coverage())
                                .map(Coverage::letters)
                                .orElse(null))
                .bind(
                        6,
                        cause.filter(held -> held.reason().equals(Refusal.Reason.AMBIGUOUS_PATIENT.name()))
                                .isPresent())
                .bind(7, outcome.id())
                .bind(8, outcome.replays())
                .map((row, context) -> new Finished(row.getString(1), outcome, Duration.ofMillis(row.getLong(2))))
                .findOne();
    }

    private static void replaceFindings(Handle handle, PreparedBatch rows, Outcome outcome, String source) {
        if (outcome.replays() > 0) {
            handle.execute("DELETE FROM finding WHERE record_id = ?", outcome.id());
        }
        int position = 0;
        for (var finding : outcome.findings()) {
            rows.bind(0, outcome.id())
                    .bind(1, position++)
                    .bind(2, source)
                    .bind(3, finding.kind().name())
                    .bind(4, Stored.name(finding.field()))
                    .bind(5, Stored.prose(finding.cause()))
                    .bind(6, Stored.name(finding.table()))
                    .bind(7, Stored.name(finding.code()))
                    .add();
        }
    }

    @Override
    public void close() {
        lock.close();
    }
}

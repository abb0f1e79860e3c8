package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.append.Appending;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.ledger.LedgerChange;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;
import org.jdbi.v3.core.statement.SqlStatement;

/**
 * The transactions whose answer was never heard. A failed batch goes again in parts, so a turn sees only the part of each
 * attempt that is about its own patient groups.
 *
 * @param records the turn's; with none, it sees every attempt whole
 */
@Internal
public record Attempts(Database database, Collection<Long> records) {
    /**
     * The most attempts that are kept for one record. An older one has been looked for this many times, and never found
     * to have committed.
     */
    private static final int KEPT = 8;

    private static final String OURS = "(:whole OR " + PatientGroups.of("attempt_record.record_id") + " IN (<groups>))";

    public long add(List<Outcome> outcomes, LedgerChange change) {
        var packed = StoredForms.packBriefly(outcomes);
        var packedChange = StoredForms.packBriefly(change);
        var ids = outcomes.stream().map(Outcome::id).toList();
        return database.write(handle -> {
            long attempt = handle.select(
                            "INSERT INTO attempt (record_id, outcomes, ledger) VALUES (?, ?, ?) RETURNING id",
                            ids.get(ids.size() - 1),
                            packed,
                            packedChange)
                    .mapTo(Long.class)
                    .one();
            try (var links = handle.prepareBatch("INSERT INTO attempt_record (record_id, attempt_id) VALUES (?, ?)")) {
                ids.forEach(id -> links.add(id, attempt));
                links.execute();
            }
            handle.createUpdate(
                            """
                            DELETE FROM attempt_record WHERE record_id IN (<ids>) AND :kept <= (SELECT COUNT(*) FROM attempt_record later
                                WHERE later.record_id = attempt_record.record_id AND later.attempt_id > attempt_record.attempt_id)
                            """)
                    .bindList("ids", ids)
                    .bind("kept", KEPT)
                    .execute();
            dropUnlinked(handle);
            return attempt;
        });
    }

    /** Oldest first. */
    public List<Long> inDoubt() {
        return database.read(handle -> ours(
                        handle,
                        handle.createQuery("SELECT DISTINCT attempt_id FROM attempt_record WHERE " + OURS
                                + " ORDER BY attempt_id"))
                .mapTo(Long.class)
                .list());
    }

    /** Gives none if the attempt has been settled meanwhile. */
    public List<Outcome> outcomesOf(long attempt) {
        return database.read(handle -> {
            var all = handle.select("SELECT outcomes FROM attempt WHERE id = ?", attempt)
                    .mapTo(byte[].class)
                    .findOne()
                    .map(Attempts::outcomes)
                    .orElse(List.of());
            var linked = ours(
                            handle,
                            handle.createQuery(
                                    "SELECT record_id FROM attempt_record WHERE attempt_id = :attempt AND " + OURS))
                    .bind("attempt", attempt)
                    .mapTo(Long.class)
                    .list();
            var inDoubt = Set.copyOf(PatientGroups.of(handle, linked).values());
            var groups = PatientGroups.of(handle, all.stream().map(Outcome::id).toList());
            return all.stream()
                    .filter(outcome -> inDoubt.contains(groups.getOrDefault(outcome.id(), 0L)))
                    .toList();
        });
    }

    /** A record that was held while it was going in parts. Any one, so that none keeps the others waiting. */
    public Optional<Long> halfWritten() {
        return database.read(handle -> handle.select(
                        """
                        SELECT link.record_id FROM attempt CROSS JOIN attempt_record link CROSS JOIN record
                        WHERE in_parts AND link.attempt_id = attempt.id AND record.id = link.record_id
                        AND finished_at IS NOT NULL ORDER BY RANDOM() LIMIT 1
                        """)
                .mapTo(Long.class)
                .findOne());
    }

    public static void noteAnswers(Handle handle, long attempt, Map<String, String> answers) {
        handle.execute("UPDATE attempt SET in_parts = TRUE WHERE id = ?", attempt);
        try (var rows = handle.prepareBatch(
                "INSERT INTO attempt_answer VALUES (?, ?, ?) ON CONFLICT (attempt_id, entry) DO UPDATE SET answer = excluded.answer")) {
            answers.forEach((entry, answer) -> rows.add(attempt, entry, answer));
            rows.execute();
        }
    }

    public static void settle(Handle handle, List<Outcome> finished) {
        handle.createUpdate("DELETE FROM attempt_record WHERE record_id IN (<ids>)")
                .bindList(
                        EmptyHandling.NULL_KEYWORD,
                        "ids",
                        finished.stream().map(Outcome::id).toList())
                .execute();
        dropUnlinked(handle);
    }

    /** An earlier release noted only the last record of each attempt. */
    public static void linkEarlierOnes(Connection connection) throws SQLException {
        try (var attempts = connection.prepareStatement("SELECT id, outcomes FROM attempt");
                var rows = attempts.executeQuery();
                var links = connection.prepareStatement(
                        "INSERT INTO attempt_record SELECT id, ? FROM record WHERE id = ? AND status = 'PENDING'")) {
            while (rows.next()) {
                for (var outcome : outcomes(rows.getBytes(2))) {
                    Appending.bind(links, rows.getLong(1), outcome.id()).executeUpdate();
                }
            }
        }
    }

    private <S extends SqlStatement<S>> S ours(Handle handle, S statement) {
        return statement
                .bind("whole", records.isEmpty())
                .bindList(
                        EmptyHandling.NULL_KEYWORD,
                        "groups",
                        Set.copyOf(PatientGroups.of(handle, records).values()));
    }

    private static List<Outcome> outcomes(byte[] packed) {
        return List.of(StoredForms.unpack(packed, Outcome[].class));
    }

    public static void dropUnlinked(Handle handle) {
        handle.execute(
                "DELETE FROM attempt WHERE NOT EXISTS (SELECT 1 FROM attempt_record WHERE attempt_id = attempt.id)");
    }
}

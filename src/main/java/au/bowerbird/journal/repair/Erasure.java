package au.bowerbird.journal.repair;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.Audit;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.Retention;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.KeyCondition;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.journal.queue.Attempts;
import au.bowerbird.journal.queue.OvertakenTries;
import au.bowerbird.ledger.NumberNotes;
import com.google.common.collect.Lists;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;

/** Removes one person from the journal and the ledger. */
@Internal
public final class Erasure {
    private static final String ERASED = "(erased)";

    /** Selects the keys of some patient groups that no patient in the ledger has. */
    private static final String UNLISTED_KEYS =
            """
            SELECT system, value FROM patient_key other WHERE group_id IN (SELECT group_id FROM patient_key WHERE %s)
                AND NOT EXISTS (SELECT 1 FROM patient_term WHERE term = LOWER(other.value) AND system = other.system)
            """;

    /** A record that is spared still needs its patient group. */
    private static final String IS_UNUSED =
            "NOT EXISTS (SELECT 1 FROM record_key kept WHERE kept.value = patient_key.value AND LOWER(kept.system) = patient_key.system)";

    /**
     * Whom to erase.
     *
     * @param patients the person's references, such as {@code Patient/123}
     * @param records all that name them
     * @param spared those that have one of their keys, but are about someone else
     * @param isAbout whether a text, such as a search, names them
     */
    public record Person(
            Set<String> patients, Set<Key> keys, List<Long> records, List<Long> spared, Predicate<String> isAbout) {}

    private final Database database;

    public Erasure(Database database) {
        this.database = database;
    }

    /**
     * Erases everything or nothing. It returns false, and erases nothing, if a record of theirs has arrived or been
     * queued since they were read.
     */
    public boolean erase(Person named) {
        var person = withOtherSpellings(named);
        // These read whole tables, so they come before the lock that ACKs wait for.
        var pages = database.read(handle -> handle.createQuery("SELECT name FROM ledger WHERE patient IN (<patients>)")
                .bindList(EmptyHandling.NULL_KEYWORD, "patients", person.patients())
                .mapTo(String.class)
                .list());
        var terms =
                database.read(handle -> handle.createQuery("SELECT term FROM location WHERE reference IN (<patients>)")
                        .bindList(EmptyHandling.NULL_KEYWORD, "patients", person.patients())
                        .mapTo(Long.class)
                        .list());
        var lines = mentioning(person, "SELECT id, detail FROM audit WHERE record_id IS NULL AND value IS NULL");
        var replays = mentioning(person, "SELECT id, search FROM replay");
        // A record that was edited to be about someone else still has its earlier text.
        var edits = database.read(handle -> handle.select("SELECT id, raw FROM amendment WHERE raw IS NOT NULL")
                .map((row, context) -> Map.entry(row.getLong(1), new String(row.getBytes(2), UTF_8)))
                .withStream(rows -> rows.filter(row -> person.isAbout().test(row.getValue()))
                        .map(Map.Entry::getKey)
                        .toList()));
        return database.write(handle -> {
            if (!hasOnly(handle, person.keys(), person)) {
                return false;
            }
            var blank = "UPDATE audit SET value = NULL, system = NULL, detail = CASE detail WHEN '' THEN '' ELSE '"
                    + ERASED + "' END WHERE ";
            handle.execute(
                    blank + "id IN (" + Audit.about(person.keys()) + ")",
                    Audit.valuesAbout(person.keys()).toArray());
            forEach(handle, blank + "id IN (<some>)", lines);
            forEach(handle, blank + "record_id IN (<some>)", person.records());
            forEach(handle, "UPDATE replay SET search = '" + ERASED + "' WHERE id IN (<some>)", replays);
            Lists.partition(person.records(), 500)
                    .forEach(some -> Retention.delete(
                            handle,
                            handle.createQuery("DELETE FROM record WHERE id IN (<ids>) RETURNING id, source, status")
                                    .bindList("ids", some)));
            Attempts.dropUnlinked(handle);
            forEach(
                    handle,
                    "UPDATE record_body SET original = NULL, ack = NULL WHERE record_id IN (SELECT record_id FROM amendment WHERE id IN (<some>))",
                    edits);
            edits.forEach(edit -> handle.execute(
                    "UPDATE amendment SET raw = ?, note = ? WHERE id = ?", ERASED.getBytes(UTF_8), ERASED, edit));
            OvertakenTries.drop(handle, person.isAbout());
            var theirs = KeyCondition.match(person.keys());
            handle.execute("DELETE FROM conflict WHERE " + theirs, KeyCondition.values(person.keys()));
            handle.execute(
                    "DELETE FROM patient_key WHERE " + theirs + " AND " + IS_UNUSED,
                    KeyCondition.values(person.keys()));
            pages.forEach(page -> erasePage(handle, page));
            forEach(handle, "DELETE FROM location WHERE term IN (<some>)", terms);
            forEach(handle, "DELETE FROM patient_term WHERE patient IN (<some>)", List.copyOf(person.patients()));
            return true;
        });
    }

    /** Rewrites the journal's files without what has been deleted. ACKs wait. Gives what may still hold a copy, if anything. */
    public Optional<String> scrub() {
        if (database.shared()) {
            return Optional.of(
                    "PostgreSQL keeps deleted rows until VACUUM FULL rewrites their tables, and in its write-ahead log, replicas and backups.");
        }
        try {
            database.change(handle -> handle.execute("INSERT INTO record_text (record_text) VALUES ('optimize')"));
            boolean emptied = database.alone(handle -> {
                handle.execute("VACUUM");
                return IntStream.range(0, 6)
                        .anyMatch(unused -> handle.select("PRAGMA wal_checkpoint(TRUNCATE)")
                                        .mapTo(Integer.class)
                                        .one()
                                == 0);
            });
            return emptied
                    ? Optional.empty()
                    : Optional.of(
                            "The write-ahead log could not be emptied while something else was reading the journal. A clean stop empties it.");
        } catch (JournalException e) {
            return Optional.of("The journal's file could not be rewritten, so its unused pages may hold copies: "
                    + e.getMessage() + ".");
        }
    }

    private static void erasePage(Handle handle, String name) {
        var stored = handle.select("DELETE FROM ledger WHERE name = ? RETURNING content", name)
                .mapTo(byte[].class)
                .findOne();
        if (stored.isPresent() && NumberNotes.isPage(name)) {
            var kept = StoredForms.unpack(stored.get(), NumberNotes.class).withoutTheNumber();
            handle.execute("INSERT INTO ledger VALUES (?, '', ?)", name, StoredForms.pack(kept));
        }
    }

    /** A number has a key for each system that it may be stored under. One that is nobody else's is theirs too. */
    private Person withOtherSpellings(Person person) {
        var keys = new HashSet<>(person.keys());
        var numbers = person.keys().stream().map(Key::value).collect(Collectors.toSet());
        keys.addAll(database.read(handle -> handle
                .select(UNLISTED_KEYS.formatted(KeyCondition.match(person.keys())), KeyCondition.values(person.keys()))
                .map((row, context) -> new Key(row.getString(1), row.getString(2)))
                .list()
                .stream()
                .filter(key -> numbers.contains(key.value()) && hasOnly(handle, Set.of(key), person))
                .toList()));
        return new Person(person.patients(), keys, person.records(), person.spared(), person.isAbout());
    }

    /** Whether every record with one of these keys is among the expected, and none is pending. */
    private static boolean hasOnly(Handle handle, Set<Key> keys, Person expected) {
        var known = new HashSet<>(expected.records());
        known.addAll(expected.spared());
        return handle
                .select(
                        "SELECT id, status FROM record WHERE id IN (SELECT record_id FROM record_key WHERE "
                                + KeyCondition.match(keys) + ")",
                        KeyCondition.values(keys))
                .map((row, context) ->
                        known.contains(row.getLong(1)) && !row.getString(2).equals(Status.PENDING.name()))
                .list()
                .stream()
                .allMatch(Boolean::booleanValue);
    }

    private List<Long> mentioning(Person person, String idsAndTexts) {
        return database.read(handle -> handle.select(idsAndTexts)
                .map((row, context) -> Map.entry(row.getLong(1), row.getString(2)))
                .withStream(rows -> rows.filter(row -> person.isAbout().test(row.getValue()))
                        .map(Map.Entry::getKey)
                        .toList()));
    }

    private static void forEach(Handle handle, String sql, List<?> values) {
        Lists.partition(values, 500)
                .forEach(some -> handle.createUpdate(sql).bindList("some", some).execute());
    }
}

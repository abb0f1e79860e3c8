package au.bowerbird.journal.search;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.LedgerTable;
import au.bowerbird.journal.Refiling;
import au.bowerbird.journal.append.Appending;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.Mark;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Listing;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** Finds patients' listings by name and number. */
@Internal
public final class PatientIndex {
    private static final String STARTS_WITH =
            "%1$s.term >= ? AND %1$s.term < ? AND (%1$s.system = '' OR %1$s.term = ?)";
    private static final int MOST_WORDS = 8;
    private static final String SURVIVOR = "survivor";

    /** Keys whose patients may have no listing, and the group from which the next such keys start. */
    public record Unlisted(List<Key> keys, long next) {}

    private final Database database;

    public PatientIndex(Database database) {
        this.database = database;
    }

    public Ledger ledger() {
        return new LedgerTable(database);
    }

    /** Finds a patient by a reference like {@code Patient/123}. */
    public Optional<Listing> find(String patient) {
        return new LedgerPages(ledger()).read(Listing.pageOf(requireNonNull(StoredForms.name(patient))), Listing.class);
    }

    /** Finds the patients who have this number, under any authority and in any letter case. */
    public List<Listing> numbered(String number) {
        return listings(
                "SELECT DISTINCT patient FROM patient_term WHERE term = ? AND system <> '' LIMIT 1000", termOf(number));
    }

    public List<Listing> holding(Key key) {
        return listings(
                        "SELECT patient FROM patient_term WHERE term = ? AND system = ?",
                        termOf(key.value()),
                        termOf(key.system()))
                .stream()
                .filter(listing -> listing.numbers().stream()
                        .anyMatch(number -> number.value().equals(key.value())))
                .toList();
    }

    /** Another writer's merge may have left its link on these alone, and none on the survivor. */
    public List<Listing> replacedBy(String survivor) {
        return listings("SELECT patient FROM patient_term WHERE term = ? AND system = ?", survivor, SURVIVOR);
    }

    /** Finds the patients for whom each word of the text is a number, or starts a word of a name. */
    public List<Listing> named(String text, int limit) {
        var words = IndexWords.of(text).stream()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .limit(MOST_WORDS)
                .toList();
        return words.isEmpty()
                ? List.of()
                : listings(
                        "SELECT DISTINCT patient FROM patient_term one WHERE " + STARTS_WITH.formatted("one")
                                + (" AND EXISTS (SELECT 1 FROM patient_term other WHERE other.patient = one.patient AND "
                                                + STARTS_WITH.formatted("other") + ")")
                                        .repeat(words.size() - 1)
                                + " LIMIT " + limit,
                        words.stream()
                                .flatMap(word ->
                                        Stream.of(word, word + Character.toString(Character.MAX_CODE_POINT), word))
                                .toArray());
    }

    /** Every key that has come with this number. The systems are in lower case. */
    public List<Key> keysWith(String number) {
        return database.read(handle -> handle.select(
                        "SELECT system, value FROM patient_key WHERE LOWER(value) = LOWER(?) LIMIT 200",
                        StoredForms.name(number))
                .map((row, context) -> new Key(row.getString(1), row.getString(2)))
                .list());
    }

    /** Finds more patients from before there were listings. The result is empty once they have all been looked for. */
    public Optional<Unlisted> unlisted(int limit) {
        return database.read(handle -> Mark.UNLISTED.in(handle).map(last -> {
            long first = handle.select(
                            "SELECT group_id FROM patient_key WHERE group_id <= ? ORDER BY group_id DESC LIMIT 1 OFFSET ?",
                            last,
                            limit)
                    .mapTo(Long.class)
                    .findOne()
                    .orElse(0L);
            return new Unlisted(
                    handle.select(
                                    """
                            SELECT DISTINCT COALESCE(mine.system, known.system), known.value FROM patient_key known
                            LEFT JOIN record_key mine ON mine.value = known.value AND LOWER(mine.system) = known.system
                            WHERE group_id BETWEEN ? AND ?""",
                                    first,
                                    last)
                            .map((row, context) -> new Key(row.getString(1), row.getString(2)))
                            .list(),
                    first - 1);
        }));
    }

    /** Keeps the listings that were made for those keys, but never over one that a record has made. */
    public void list(Unlisted sought, List<Listing> found) {
        database.change(handle -> {
            for (var listing : found) {
                if (handle.execute(
                                "INSERT INTO ledger VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                                Listing.pageOf(listing.patient()),
                                listing.patient(),
                                StoredForms.pack(listing))
                        > 0) {
                    index(handle, List.of(listing));
                }
            }
            if (sought.next() > 0) {
                Mark.UNLISTED.put(handle, sought.next());
            } else {
                Mark.UNLISTED.remove(handle);
            }
        });
    }

    /** Refiles a record, unless it is pending. */
    public void refile(long id, List<Refiling> refilings) {
        database.change(handle -> handle.select("SELECT id FROM record WHERE id = ? AND finished_at IS NOT NULL", id)
                .mapTo(Long.class)
                .findOne()
                .ifPresent(finished -> refile(handle, id, refilings)));
    }

    /** A worker has already put both keys in one patient group, so the record keeps its place in the order. */
    public static void refile(Handle handle, long id, List<Refiling> refilings) {
        refilings.stream()
                .map(Refiling::sent)
                .forEach(key -> handle.execute(
                        "DELETE FROM record_key WHERE record_id = ? AND value = ? AND system = ?",
                        id,
                        StoredForms.name(key.value()),
                        StoredForms.name(key.system())));
        refilings.stream()
                .map(Refiling::own)
                .forEach(key -> handle.execute(
                        Appending.KEY, id, StoredForms.name(key.value()), StoredForms.name(key.system())));
    }

    public static void index(Handle handle, List<Listing> listings) {
        if (listings.isEmpty()) {
            return;
        }
        try (var old = handle.prepareBatch("DELETE FROM patient_term WHERE patient = ?");
                var rows = handle.prepareBatch("INSERT INTO patient_term VALUES (?, ?, ?) ON CONFLICT DO NOTHING")) {
            for (var listing : listings) {
                old.add(listing.patient());
                IndexWords.of(String.join(" ", listing.names())).forEach(word -> rows.add(word, "", listing.patient()));
                listing.numbers()
                        .forEach(
                                number -> rows.add(termOf(number.value()), termOf(number.system()), listing.patient()));
                if (listing.survivor() != null) {
                    rows.add(listing.survivor(), SURVIVOR, listing.patient());
                }
            }
            old.execute();
            rows.execute();
        }
    }

    private List<Listing> listings(String sql, Object... values) {
        var pages = new LedgerPages(ledger());
        var names = database.read(handle -> handle.select(sql, values)
                .mapTo(String.class)
                .map(Listing::pageOf)
                .list());
        pages.prefetch(names);
        return names.stream()
                .flatMap(name -> pages.read(name, Listing.class).stream())
                .toList();
    }

    private static String termOf(String text) {
        return requireNonNull(StoredForms.name(text)).toLowerCase(Locale.ROOT);
    }
}

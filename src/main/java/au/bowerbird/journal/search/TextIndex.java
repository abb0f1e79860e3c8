package au.bowerbird.journal.search;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Wording;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;

/** The words of every record. It is filled after the ACK, newest first, so it may lag. */
@Internal
public final class TextIndex {
    private static final int RECORDS_PER_COMMIT = 200;
    private static final int BYTES_PER_COMMIT = 4 << 20;
    private static final int MOST_TERMS = 10_000;
    private static final int MOST_SPELLED_OUT = 50;
    /** A shorter start, or one of a number, is shared by too many words to be looked up quickly. */
    private static final Pattern MAY_BE_A_START = Pattern.compile("\\p{L}{3,}");
    /** No word has this sign, and neither database takes it for the end of one. */
    private static final String NAME = "§n";

    private static final String TYPE = "§t";

    /** One word that a record must have, whole or as the start of a longer one. */
    public record Term(String word, boolean isAStart) {
        public static Stream<Term> inText(String text) {
            return of("", text);
        }

        public static Stream<Term> inName(String name) {
            return of(NAME, name);
        }

        public static Stream<Term> inType(String type) {
            return IndexWords.of(type).stream().map(word -> new Term(TYPE + word, false));
        }

        private static Stream<Term> of(String kind, String text) {
            return IndexWords.of(text).stream()
                    .map(word ->
                            new Term(kind + word, MAY_BE_A_START.matcher(word).matches()));
        }
    }

    private record Unread(long id, Incoming incoming, String type, String origin) {}

    private final Database database;

    public TextIndex(Database database) {
        this.database = database;
    }

    public long backlog() {
        return database.read(handle -> handle.select("SELECT COUNT(*) FROM unindexed")
                .mapTo(Long.class)
                .one());
    }

    /** Indexes a few records. Returns false if none was waiting. */
    public boolean advance(Function<Incoming, Wording> reader) {
        var records = database.read(TextIndex::next);
        if (records.isEmpty()) {
            return false;
        }
        var terms = new HashMap<Long, String>();
        records.forEach(record -> terms.put(record.id(), termsOf(record, reader.apply(record.incoming()))));
        database.change(handle -> {
            // Only those that no other node has indexed, and nobody has purged, meanwhile.
            var ours = handle.createQuery("DELETE FROM unindexed WHERE record_id IN (<ids>) RETURNING record_id")
                    .bindList("ids", terms.keySet())
                    .mapTo(Long.class)
                    .list();
            try (var rows = handle.prepareBatch("INSERT INTO record_text (rowid, terms) VALUES (?, %s)"
                    .formatted(
                            database.shared()
                                    ? "array_to_tsvector(array_remove(string_to_array(?, ' '), ''))"
                                    : "?"))) {
                ours.stream().sorted().forEach(id -> rows.add(id, terms.get(id)));
                rows.execute();
            }
        });
        return true;
    }

    /** Writes the terms in the full-text query language of this database. */
    static String query(Handle handle, List<Term> terms, boolean shared) {
        return terms.stream()
                .map(term -> shared ? "'" + term.word() + (term.isAStart() ? "':*" : "'") : spelledOut(handle, term))
                .collect(Collectors.joining(shared ? " & " : " AND "));
    }

    /**
     * Replaces the start of a word with the whole words that begin with it. For a prefix SQLite first gathers every
     * match, but for whole words it reads only as far as it must.
     */
    private static String spelledOut(Handle handle, Term term) {
        var quoted = '"' + term.word() + '"';
        if (!term.isAStart()) {
            return quoted;
        }
        handle.execute("CREATE VIRTUAL TABLE IF NOT EXISTS temp.record_word USING fts5vocab (main, record_text, row)");
        var words = handle.select(
                        "SELECT term FROM record_word WHERE term >= ? AND term < ? LIMIT ?",
                        term.word(),
                        term.word() + Character.toString(Character.MAX_CODE_POINT),
                        MOST_SPELLED_OUT + 1)
                .mapTo(String.class)
                .list();
        return words.isEmpty() || words.size() > MOST_SPELLED_OUT
                ? quoted + "*"
                : words.stream().collect(Collectors.joining("\" OR \"", "(\"", "\")"));
    }

    public static void remove(Handle handle, Collection<Long> ids) {
        handle.createUpdate("DELETE FROM record_text WHERE rowid IN (<ids>)")
                .bindList(EmptyHandling.NULL_KEYWORD, "ids", ids)
                .execute();
    }

    private static List<Unread> next(Handle handle) {
        var ids = new ArrayList<Long>();
        long bytes = 0;
        for (var record : handle.select(
                        "SELECT record_id, (SELECT size FROM record WHERE id = record_id) FROM unindexed ORDER BY record_id DESC LIMIT ?",
                        RECORDS_PER_COMMIT)
                .map((row, context) -> Map.entry(row.getLong(1), row.getInt(2)))
                .list()) {
            bytes += record.getValue();
            if (ids.isEmpty() || bytes <= BYTES_PER_COMMIT) {
                ids.add(record.getKey());
            }
        }
        return ids.isEmpty()
                ? List.of()
                : handle.createQuery(
                                "SELECT id, format, source, type, origin, raw FROM record JOIN record_body ON record_id = id WHERE id IN (<ids>)")
                        .bindList("ids", ids)
                        .map((row, context) -> new Unread(
                                row.getLong(1),
                                new Incoming(Format.valueOf(row.getString(2)), row.getBytes(6), row.getString(3)),
                                row.getString(4),
                                row.getString(5)))
                        .list();
    }

    private static String termsOf(Unread record, Wording wording) {
        return Stream.concat(Term.inType(record.type()), Term.inName(String.join(" ", wording.names())))
                        .map(Term::word)
                        .limit(MOST_TERMS)
                        .collect(Collectors.joining(" "))
                + " "
                + IndexWords.of(record.origin() + " " + wording.text()).stream()
                        .limit(MOST_TERMS)
                        .collect(Collectors.joining(" "));
    }
}

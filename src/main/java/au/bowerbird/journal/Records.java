package au.bowerbird.journal;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.journal.queue.Wait;
import au.bowerbird.journal.queue.Waits;
import au.bowerbird.journal.search.Search;
import au.bowerbird.merge.Applied;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Looks records up. */
public final class Records {
    private static final int START = 32 << 10;

    private final Database database;

    Records(Database database) {
        this.database = database;
    }

    public Optional<Entry> find(long id) {
        return database.read(handle -> handle.select("SELECT * FROM record WHERE id = ?", id)
                .map(Entry::read)
                .findOne());
    }

    /** Newest first. */
    public List<Entry> search(Criteria criteria) {
        return database.read(handle -> new Search(handle, criteria, database.shared()).entries());
    }

    /** Gives the ids of all the matching records that have one of these statuses, oldest first. */
    @Internal
    public long[] ids(Criteria criteria, Set<Status> statuses) {
        return database.read(handle -> new Search(handle, criteria, database.shared()).ids(statuses));
    }

    @Internal
    public List<Key> keys(long id) {
        return database.read(
                handle -> handle.select("SELECT system, value FROM record_key WHERE record_id = ? ORDER BY value", id)
                        .map((row, context) -> new Key(row.getString(1), row.getString(2)))
                        .list());
    }

    /** Enough of its bytes to tell whom it is about. */
    @Internal
    public byte[] start(long id) {
        return body("SUBSTR(raw, 1, " + START + ")", id).orElse(new byte[0]);
    }

    /** The ACKs that its sender was given, one after the other. */
    @Internal
    public Optional<byte[]> ack(long id) {
        return body("ack", id);
    }

    /** What it changed on its patients, each time that it was applied. */
    @Internal
    public List<Applied.Difference> differences(long id) {
        return database
                .read(handle -> handle.select(
                                "SELECT SUBSTR(content, 1, " + START
                                        + ") FROM trace WHERE record_id = ? ORDER BY replays",
                                id)
                        .mapTo(byte[].class)
                        .list())
                .stream()
                .flatMap(trace -> StoredForms.unpackFirstPart(trace, Applied.Difference[].class).stream())
                .flatMap(Stream::of)
                .toList();
    }

    private Optional<byte[]> body(String column, long id) {
        return database.read(handle -> handle.select("SELECT " + column + " FROM record_body WHERE record_id = ?", id)
                .mapTo(byte[].class)
                .findOne());
    }

    /** The record numbers and IHIs of the patients that a record is about. */
    public List<String> numbers(long id) {
        return database.read(
                handle -> handle.select("SELECT DISTINCT value FROM record_key WHERE record_id = ? ORDER BY value", id)
                        .mapTo(String.class)
                        .list());
    }

    public Optional<byte[]> raw(long id) {
        return body("raw", id);
    }

    /** What its sender sent, if a route or an operator rewrote that. */
    @Internal
    public Optional<byte[]> original(long id) {
        return body("original", id);
    }

    /** Says why a record waits: for its own cause, or else for that of its patient's earlier record. */
    @Internal
    public Optional<Wait> waitOf(long id) {
        return database.read(handle -> Waits.of(handle, id));
    }

    public List<Finding> findings(long id) {
        return database.read(handle -> handle.select("SELECT * FROM finding WHERE record_id = ? ORDER BY position", id)
                .map((row, context) -> new Finding(
                        Finding.Kind.valueOf(row.getString("kind")),
                        row.getString("field"),
                        row.getString("cause"),
                        row.getString("code_table"),
                        row.getString("code")))
                .list());
    }

    /** Lists a trace for each time that applying the record sent something, oldest first. */
    public List<Trace> traces(long id) {
        return database.read(
                handle -> handle.select("SELECT content FROM trace WHERE record_id = ? ORDER BY replays", id)
                        .map((row, context) -> StoredForms.unpack(row.getBytes("content"), Trace.class))
                        .list());
    }
}

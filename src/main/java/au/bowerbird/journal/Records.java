package au.bowerbird.journal;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Internal;
import java.util.List;
import java.util.Optional;

/** Looks records up. */
public final class Records {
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
        return database.read(handle -> new Search(handle, criteria).entries());
    }

    /** The record numbers and IHIs of the patients that a record is about. */
    public List<String> numbers(long id) {
        return database.read(
                handle -> handle.select("SELECT DISTINCT value FROM record_key WHERE record_id = ? ORDER BY value", id)
                        .mapTo(String.class)
                        .list());
    }

    public Optional<byte[]> raw(long id) {
        return database.read(handle -> handle.select("SELECT raw FROM record_body WHERE record_id = ?", id)
                .mapTo(byte[].class)
                .findOne());
    }

    /** What its sender sent, if a route rewrote that. */
    @Internal
    public Optional<byte[]> original(long id) {
        return database.read(handle -> handle.select("SELECT original FROM record_body WHERE record_id = ?", id)
                .mapTo(byte[].class)
                .findOne());
    }

    /** Its own wait, or else that of the record of its patient that it is behind. */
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

    /** One for each time that applying the record sent something, oldest first. */
    public List<Trace> traces(long id) {
        return database.read(
                handle -> handle.select("SELECT content FROM trace WHERE record_id = ? ORDER BY replays", id)
                        .map((row, context) -> Stored.unpack(row.getBytes("content"), Trace.class))
                        .list());
    }
}

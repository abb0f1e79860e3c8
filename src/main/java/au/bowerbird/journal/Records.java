package au.bowerbird.journal;

import au.bowerbird.change.Finding;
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

    /** The newest records about a patient with this record number or IHI, under any authority. */
    public List<Entry> withNumber(String number, int limit) {
        return database.read(handle -> handle.select(
                        """
                        SELECT * FROM record WHERE id IN (SELECT record_id FROM record_key WHERE value = ?)
                        ORDER BY id DESC LIMIT ?
                        """,
                        Stored.name(number),
                        limit)
                .map(Entry::read)
                .list());
    }

    public Optional<byte[]> raw(long id) {
        return database.read(handle -> handle.select("SELECT raw FROM record_body WHERE record_id = ?", id)
                .mapTo(byte[].class)
                .findOne());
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

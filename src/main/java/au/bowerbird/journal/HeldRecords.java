package au.bowerbird.journal;

import au.bowerbird.journal.database.Database;
import java.util.List;

/** The held records, grouped by source, reason and field. */
public final class HeldRecords {
    private static final String HELD = "record WHERE status = 'HELD' AND finished_at IS NOT NULL";

    /**
     * Records held for one cause.
     *
     * @param newest stands for the group
     */
    public record Group(Entry newest, long records) {}

    private final Database database;

    HeldRecords(Database database) {
        this.database = database;
    }

    /** The largest first. */
    public List<Group> groups(int limit) {
        return database.read(handle -> handle.select(
                        """
                        SELECT * FROM (SELECT MAX(id) AS newest, COUNT(*) AS records FROM %s GROUP BY source, reason, field) alike
                        JOIN record ON id = newest ORDER BY records DESC, id DESC LIMIT ?
                        """
                                .formatted(HELD),
                        limit)
                .map((row, context) -> new Group(Entry.read(row, context), row.getLong("records")))
                .list());
    }

    /** Oldest first. */
    public List<Long> ids() {
        return database.read(handle -> handle.select("SELECT id FROM " + HELD + " ORDER BY id")
                .mapTo(Long.class)
                .list());
    }

    /** This record and the earlier ones of its group, oldest first. None if it is not held. */
    public List<Long> idsLike(long id) {
        return database.read(handle -> handle.createQuery("SELECT id FROM " + HELD
                        + " AND id <= :id AND (source, reason, field) = (SELECT source, reason, field FROM " + HELD
                        + " AND id = :id) ORDER BY id")
                .bind("id", id)
                .mapTo(Long.class)
                .list());
    }
}

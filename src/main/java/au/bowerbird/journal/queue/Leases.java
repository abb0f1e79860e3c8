package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.database.Database;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/**
 * One turn's leases on records, which the table {@code claim} holds. A lease keeps every other turn away from the
 * record's whole patient group.
 */
@Internal
public record Leases(Database database, String turn) {
    /**
     * Selects the groups that some claims keep busy. They include every group with an equal number, which the ledger may
     * show to be another spelling of the same.
     */
    static final String GROUPS =
            """
            SELECT alike.group_id FROM claim CROSS JOIN record_key taken CROSS JOIN patient_key alike
            WHERE taken.record_id = claim.record_id AND alike.value = taken.value AND %1$s
            UNION ALL SELECT -claim.record_id FROM claim WHERE %1$s
            """;

    private static final String RIVALS = "SELECT id FROM record WHERE id IN (<ids>) AND "
            + PatientGroups.of("record.id") + " IN (" + GROUPS.formatted("claim.turn <> :turn") + ")"
            + " UNION ALL SELECT id FROM record WHERE status || '' = 'PENDING' AND id NOT IN (<ids>) AND id IN ("
            + PatientGroups.EARLIER + ") LIMIT 1";

    public static List<String> turns(Database database) {
        return database.read(handle -> handle.select("SELECT DISTINCT turn FROM claim")
                .mapTo(String.class)
                .list());
    }

    /** Returns false if another turn has any of them. Give them in order, so that nodes cannot deadlock. */
    public boolean add(List<Long> ids) {
        return database.write(handle -> {
            try (var rows = handle.prepareBatch("INSERT INTO claim VALUES (?, ?) ON CONFLICT DO NOTHING")) {
                ids.forEach(id -> rows.add(id, turn));
                rows.execute();
            }
            return handle.createQuery("SELECT COUNT(*) FROM claim WHERE turn = :turn AND record_id IN (<ids>)")
                            .bind("turn", turn)
                            .bindList("ids", ids)
                            .mapTo(Integer.class)
                            .one()
                    == ids.size();
        });
    }

    /** Whether they are still pending as they were read, with nothing of their groups before them or in other hands. */
    public boolean areFirst(Collection<Entry> records) {
        var replays = records.stream().collect(Collectors.toMap(Entry::id, Entry::replays));
        // Rivals first: one that finishes between the two queries may have finished these with its lost answer.
        return haveNoRivals(replays.keySet())
                && replays.equals(database.read(handle -> handle.createQuery(
                                "SELECT id, replays FROM record WHERE id IN (<ids>) AND finished_at IS NULL")
                        .bindList("ids", replays.keySet())
                        .map((row, context) -> Map.entry(row.getLong(1), row.getInt(2)))
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue))));
    }

    public boolean haveNoRivals(Collection<Long> ids) {
        return database.read(handle -> handle.createQuery(RIVALS)
                .bindList("ids", ids)
                .bind("turn", turn)
                .mapTo(Long.class)
                .findFirst()
                .isEmpty());
    }

    public void release(Handle handle) {
        handle.execute("DELETE FROM claim WHERE turn = ?", turn);
    }
}

package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import java.util.List;

/** What the records now in the journal say of their sources' data. */
public final class Quality {
    public record Covered(String source, Coverage coverage, long records) {}

    /**
     * One source's code that a table lacks.
     *
     * @param newest the id of the latest record with this code
     */
    public record Unmapped(String source, String table, String code, long records, long newest) {}

    /**
     * Some of a source's records, which all left the same segments and fields unmapped.
     *
     * @param newest the id of the latest of them
     */
    @Internal
    public record Unread(String source, List<String> fields, long records, long newest) {}

    /** Findings that still stand: their record is neither given up nor about to be applied again. */
    private static final String UNMAPPED =
            """
            finding WHERE code IS NOT NULL AND record_id NOT IN (
                SELECT id FROM record WHERE status = 'PENDING'
                UNION ALL SELECT id FROM record WHERE status = 'DISCARDED' AND finished_at IS NOT NULL)
            """;

    private final Database database;

    Quality(Database database) {
        this.database = database;
    }

    public List<Covered> coverage() {
        return database.read(handle -> handle.select(
                        """
                        SELECT source, coverage, COUNT(*) FROM record WHERE coverage IS NOT NULL
                        GROUP BY source, coverage
                        """)
                .map((row, context) -> new Covered(row.getString(1), Coverage.read(row.getString(2)), row.getLong(3)))
                .list());
    }

    @Internal
    public List<Unread> unmappedFields() {
        return database.read(handle -> handle.select(
                        "SELECT source, unmapped, COUNT(*), MAX(id) FROM record WHERE unmapped IS NOT NULL GROUP BY source, unmapped")
                .map((row, context) -> new Unread(
                        row.getString(1), List.of(row.getString(2).split(" ")), row.getLong(3), row.getLong(4)))
                .list());
    }

    /** The most frequent first. */
    public List<Unmapped> unmappedCodes(int limit) {
        return database.read(handle -> handle.select(
                        "SELECT source, code_table, code, COUNT(DISTINCT record_id), MAX(record_id) FROM " + UNMAPPED
                                + "GROUP BY source, code_table, code ORDER BY 4 DESC, 5 DESC LIMIT ?",
                        limit)
                .map((row, context) -> new Unmapped(
                        row.getString(1), row.getString(2), row.getString(3), row.getLong(4), row.getLong(5)))
                .list());
    }

    /** Oldest first. */
    public List<Long> idsWithCode(String source, String table, String code) {
        return database.read(handle -> handle.select(
                        "SELECT DISTINCT record_id FROM " + UNMAPPED
                                + "AND source = ? AND code_table = ? AND code = ? ORDER BY record_id",
                        StoredForms.name(source),
                        StoredForms.name(table),
                        StoredForms.name(code))
                .mapTo(Long.class)
                .list());
    }
}

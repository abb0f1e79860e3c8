package au.bowerbird.journal.append;

import au.bowerbird.change.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;

/** Joins the groups of the records that were journalled before there were groups. Migration 3 gave each key its own. */
@Internal
public final class GroupingMigration {
    private static final String JOINING_RECORDS =
            """
            SELECT record_id FROM record_key
            JOIN patient_key ON patient_key.value = record_key.value AND patient_key.system = LOWER(record_key.system)
            GROUP BY record_id HAVING MIN(group_id) < MAX(group_id)
            """;

    private GroupingMigration() {}

    public static void run(Connection connection) throws SQLException {
        var records = new ArrayList<Long>();
        try (var query = connection.prepareStatement(JOINING_RECORDS);
                var rows = query.executeQuery()) {
            while (rows.next()) {
                records.add(rows.getLong(1));
            }
        }
        try (var groups = new PatientGroups(connection)) {
            for (long record : records) {
                groups.join(record, groups.keysOf(record));
            }
        }
    }
}

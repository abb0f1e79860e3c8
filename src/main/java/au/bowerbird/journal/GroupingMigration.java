package au.bowerbird.journal;

import java.sql.SQLException;
import java.util.ArrayList;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.migration.Context;
import org.flywaydb.core.api.migration.JavaMigration;

/** Joins the groups of the records that were journalled before there were groups. Migration 3 gave each key its own. */
final class GroupingMigration implements JavaMigration {
    private static final String JOINING_RECORDS =
            """
            SELECT record_id FROM record_key
            JOIN patient_key ON patient_key.value = record_key.value AND patient_key.system = LOWER(record_key.system)
            GROUP BY record_id HAVING MIN(group_id) < MAX(group_id)
            """;

    @Override
    public MigrationVersion getVersion() {
        return MigrationVersion.fromVersion("4");
    }

    @Override
    public String getDescription() {
        return "patient groups";
    }

    @Override
    public Integer getChecksum() {
        return 1;
    }

    @Override
    public boolean canExecuteInTransaction() {
        return true;
    }

    @Override
    public void migrate(Context context) throws SQLException {
        var records = new ArrayList<Long>();
        try (var query = context.getConnection().prepareStatement(JOINING_RECORDS);
                var rows = query.executeQuery()) {
            while (rows.next()) {
                records.add(rows.getLong(1));
            }
        }
        try (var groups = new PatientGroups(context.getConnection())) {
            for (long record : records) {
                groups.join(record, groups.keysOf(record));
            }
        }
    }
}

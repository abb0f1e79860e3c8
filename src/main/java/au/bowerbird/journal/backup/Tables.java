package au.bowerbird.journal.backup;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Mark;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;

/** Copies a whole journal between SQLite and PostgreSQL. */
@Internal
public final class Tables {
    private static final int ROWS_PER_BATCH = 200;
    /** Each before those that refer to it. The index of words is built again, and the rest lasts only as long as a node. */
    public static final List<String> COPIED = List.of(
            "record",
            "record_body",
            "record_key",
            "finding",
            "trace",
            "attempt",
            "attempt_record",
            "attempt_answer",
            "tally",
            "file_deadline",
            "delivery",
            "conflict",
            "audit",
            "ledger",
            "patient_key",
            "patient_term",
            "waiting",
            "server_limit",
            "location",
            "overtaken",
            "amendment",
            "restored",
            "mark");

    private static final List<String> WITH_IDS =
            List.of("record", "attempt", "conflict", "audit", "overtaken", "amendment");

    private Tables() {}

    /** Copies every table into a new journal. */
    public static void copy(Handle from, Handle to, boolean toPostgres) {
        to.execute("DELETE FROM delivery");
        to.execute("DELETE FROM mark");
        try {
            for (var table : COPIED) {
                copy(from.getConnection(), to.getConnection(), table, toPostgres);
            }
        } catch (SQLException e) {
            throw new UnableToExecuteStatementException(e, null);
        }
        WITH_IDS.forEach(table -> setLastId(to, toPostgres, table, Math.max(1, lastId(from, !toPostgres, table))));
        to.execute("INSERT INTO unindexed SELECT id FROM record");
        Mark.TABLE_ID.remove(to);
    }

    /** The last that was given out, though its row may have gone. */
    static long lastId(Handle handle, boolean postgres, String table) {
        return handle.select(
                        postgres
                                ? "SELECT pg_sequence_last_value(CAST(pg_get_serial_sequence(?, 'id') AS REGCLASS))"
                                : "SELECT seq FROM sqlite_sequence WHERE name = ?",
                        table)
                .mapTo(Long.class)
                .findOne()
                .orElse(0L);
    }

    static void setLastId(Handle handle, boolean postgres, String table, long id) {
        if (postgres) {
            handle.select("SELECT setval(pg_get_serial_sequence(?, 'id'), ?)", table, id)
                    .mapTo(Long.class)
                    .one();
        } else {
            handle.execute("DELETE FROM sqlite_sequence WHERE name = ?", table);
            handle.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", table, id);
        }
    }

    private static void copy(Connection from, Connection to, String table, boolean toPostgres) throws SQLException {
        try (var all = from.prepareStatement("SELECT * FROM " + table)) {
            all.setFetchSize(table.equals("record_body") || table.equals("trace") ? 10 : ROWS_PER_BATCH);
            try (var rows = all.executeQuery()) {
                var columns = new ArrayList<String>();
                var isFlag = new ArrayList<Boolean>();
                for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
                    columns.add(rows.getMetaData().getColumnName(i));
                    isFlag.add(rows.getMetaData().getColumnTypeName(i).equalsIgnoreCase("BOOLEAN"));
                }
                try (var insert = to.prepareStatement("INSERT INTO %s (%s) %s VALUES (?%s)"
                        .formatted(
                                table,
                                String.join(", ", columns),
                                toPostgres ? "OVERRIDING SYSTEM VALUE" : "",
                                ", ?".repeat(columns.size() - 1)))) {
                    copy(rows, insert, isFlag);
                }
            }
        }
    }

    private static void copy(ResultSet rows, PreparedStatement insert, List<Boolean> isFlag) throws SQLException {
        long bytes = 0;
        for (int count = 1; rows.next(); count++) {
            for (int i = 1; i <= isFlag.size(); i++) {
                var value = rows.getObject(i);
                insert.setObject(i, value != null && isFlag.get(i - 1) ? Boolean.valueOf(rows.getBoolean(i)) : value);
                bytes += value instanceof byte[] content ? content.length : 0;
            }
            insert.addBatch();
            if (count % ROWS_PER_BATCH == 0 || bytes > 8 << 20) {
                insert.executeBatch();
                bytes = 0;
            }
        }
        insert.executeBatch();
    }
}

package au.bowerbird.journal.append;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import com.google.common.collect.Sets;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/**
 * The one definition of "the same patient" for order, replay, retention and search: all the keys that records, IHIs and
 * merges have ever joined. Groups only grow, and outlast their records. Plain JDBC, since this comes before an ACK.
 */
@Internal
public final class PatientGroups implements AutoCloseable {
    // CROSS JOIN fixes the order of the tables for SQLite, whose planner has no statistics.
    /** Joins {@code mine}, a row of record_key, to {@code theirs}: each row of record_key in the same group. */
    public static final String PAIRS =
            """
            record_key mine CROSS JOIN patient_key known CROSS JOIN patient_key other CROSS JOIN record_key theirs
            WHERE known.value = mine.value AND known.system = LOWER(mine.system) AND other.group_id = known.group_id
            AND theirs.value = other.value AND LOWER(theirs.system) = other.system
            """;

    /** Selects the ids of the records in the group of record {@code :id}. */
    public static final String ALL = "SELECT theirs.record_id FROM " + PAIRS + "AND mine.record_id = :id";

    public static final String LATER = ALL + " AND theirs.record_id > :id";

    /** Selects the ids of the records that came before any of {@code <ids>} in its group. It reads each group once. */
    public static final String EARLIER =
            """
            SELECT theirs.record_id FROM (
                SELECT group_id, MAX(record_id) AS latest FROM record_key mine CROSS JOIN patient_key known
                WHERE mine.record_id IN (<ids>) AND known.value = mine.value AND known.system = LOWER(mine.system)
                GROUP BY group_id) chosen
            CROSS JOIN patient_key other CROSS JOIN record_key theirs
            WHERE other.group_id = chosen.group_id AND theirs.value = other.value AND LOWER(theirs.system) = other.system
            AND theirs.record_id < chosen.latest
            """;

    /** Selects the ids of the records in every group that has a key with the value {@code ?}, in any letter case. */
    public static final String BY_NUMBER =
            """
            SELECT theirs.record_id FROM patient_key known CROSS JOIN patient_key other CROSS JOIN record_key theirs
            WHERE LOWER(known.value) = LOWER(?) AND other.group_id = known.group_id
            AND theirs.value = other.value AND LOWER(theirs.system) = other.system
            """;

    /**
     * An expression for the group of the record whose id is in this column. A record with no keys is a group by itself.
     * It has no join, for which PostgreSQL may read a whole table until it has statistics.
     */
    public static String of(String column) {
        return """
                COALESCE((SELECT (SELECT group_id FROM patient_key known WHERE known.value = mine.value AND known.system = LOWER(mine.system))
                    FROM record_key mine WHERE mine.record_id = %1$s LIMIT 1), -%1$s)
                """
                .formatted(column);
    }

    /** Each record's group. */
    public static Map<Long, Long> of(Handle handle, Collection<Long> records) {
        return handle.createQuery("SELECT id, " + of("record.id") + " FROM record WHERE id IN (<ids>)")
                .bindList(EmptyHandling.NULL_KEYWORD, "ids", records)
                .map((row, context) -> Map.entry(row.getLong(1), row.getLong(2)))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private final Connection connection;
    private final PreparedStatement groupOf;

    PatientGroups(Connection connection) throws SQLException {
        this.connection = connection;
        this.groupOf =
                connection.prepareStatement("SELECT group_id FROM patient_key WHERE value = ? AND system = LOWER(?)");
    }

    /** Joins each record's own keys with these. It writes only if something is new. Returns whether groups were merged. */
    public static boolean join(Database database, Map<Long, Set<Key>> keysByRecord) {
        var news = new HashMap<Long, Set<Key>>();
        database.read(handle -> anyOf(handle, keysByRecord, (groups, record, keys) -> {
            var own = Set.copyOf(groups.keysOf(record));
            return (!groups.isOneGroup(Sets.union(keys, own)) || (own.isEmpty() && !keys.isEmpty()))
                    && news.put(record, keys) == null;
        }));
        return !news.isEmpty() && database.write(handle -> anyOf(handle, news, PatientGroups::joinLate));
    }

    public static void join(Handle handle, long record, Set<Key> keys) {
        anyOf(handle, Map.of(record, keys), PatientGroups::join);
    }

    private interface Step {
        boolean take(PatientGroups groups, long record, Set<Key> keys) throws SQLException;
    }

    private static boolean anyOf(Handle handle, Map<Long, Set<Key>> keysByRecord, Step step) {
        try (var groups = new PatientGroups(handle.getConnection())) {
            boolean any = false;
            for (var keys : keysByRecord.entrySet()) {
                any |= step.take(groups, keys.getKey(), keys.getValue());
            }
            return any;
        } catch (SQLException e) {
            throw new UnableToExecuteStatementException(e, null);
        }
    }

    /**
     * Puts these keys in one group, which takes the record's id if it is new. Returns whether groups were merged.
     */
    boolean join(long record, Collection<Key> keys) throws SQLException {
        if (isOneGroup(keys)) {
            return false;
        }
        if (connection.isWrapperFor(PGConnection.class)) {
            // One node at a time, until its commit. SQLite has one writer anyway.
            try (var lock = connection.prepareStatement(
                    "SELECT pg_advisory_xact_lock(hashtextextended(current_schema() || '/groups', 0))")) {
                lock.execute();
            }
        }
        var groups = new TreeSet<>(groupsOf(keys).values());
        long group = groups.isEmpty() ? record : groups.first();
        for (long other : groups.tailSet(group, false)) {
            execute("UPDATE patient_key SET group_id = ? WHERE group_id = ?", group, other);
        }
        for (var key : keys) {
            execute(
                    "INSERT INTO patient_key VALUES (?, LOWER(?), ?) ON CONFLICT DO NOTHING",
                    StoredForms.name(key.value()),
                    StoredForms.name(key.system()),
                    group);
        }
        return groups.size() > 1;
    }

    /** A record that had no keys when it arrived, such as a continuation, takes these as its own. */
    private boolean joinLate(long record, Set<Key> keys) throws SQLException {
        var own = Set.copyOf(keysOf(record));
        for (var key : own.isEmpty() ? keys : Set.<Key>of()) {
            execute(Appending.KEY, record, StoredForms.name(key.value()), StoredForms.name(key.system()));
        }
        return join(record, Sets.union(keys, own)) || own.isEmpty();
    }

    private boolean isOneGroup(Collection<Key> keys) throws SQLException {
        var groups = groupsOf(keys);
        return groups.keySet().containsAll(keys) && Set.copyOf(groups.values()).size() < 2;
    }

    /** The keys that a record had when it arrived. */
    List<Key> keysOf(long record) throws SQLException {
        try (var query = connection.prepareStatement("SELECT system, value FROM record_key WHERE record_id = ?")) {
            query.setLong(1, record);
            var keys = new ArrayList<Key>();
            try (var rows = query.executeQuery()) {
                while (rows.next()) {
                    keys.add(new Key(rows.getString(1), rows.getString(2)));
                }
            }
            return keys;
        }
    }

    @Override
    public void close() throws SQLException {
        groupOf.close();
    }

    private Map<Key, Long> groupsOf(Collection<Key> keys) throws SQLException {
        var groups = new HashMap<Key, Long>();
        for (var key : keys) {
            groupOf.setString(1, StoredForms.name(key.value()));
            groupOf.setString(2, StoredForms.name(key.system()));
            try (var row = groupOf.executeQuery()) {
                if (row.next()) {
                    groups.put(key, row.getLong(1));
                }
            }
        }
        return groups;
    }

    private void execute(String sql, @Nullable Object... values) throws SQLException {
        try (var statement = connection.prepareStatement(sql)) {
            Appending.bind(statement, values).executeUpdate();
        }
    }
}

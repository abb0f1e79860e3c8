package au.bowerbird.journal.append;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.database.StoredForms;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;
import org.jspecify.annotations.Nullable;

/** The inserts that stand between a message and its ACK. Plain JDBC, to prepare each statement once for a group. */
@Internal
public final class Appending {
    private static final String RECORD =
            """
            INSERT INTO record (received_at, format, source, lane, origin, type, control_id, size, fingerprint,
                status, finished_at, reason, field, cause)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
            ON CONFLICT (fingerprint) DO NOTHING RETURNING id
            """;
    private static final String BODY = "INSERT INTO record_body (record_id, raw, original, ack) VALUES (?, ?, ?, ?)";
    public static final String KEY =
            "INSERT INTO record_key (record_id, value, system) VALUES (?, ?, ?) ON CONFLICT DO NOTHING";

    private Appending() {}

    public static List<OptionalLong> insert(Handle handle, List<Arrival> arrivals, long now) {
        var tally = new Tally();
        List<OptionalLong> ids;
        try {
            ids = insert(handle.getConnection(), arrivals, now);
        } catch (SQLException e) {
            throw new UnableToExecuteStatementException(e, null);
        }
        for (int i = 0; i < ids.size(); i++) {
            var arrival = arrivals.get(i);
            var source =
                    Objects.requireNonNull(StoredForms.name(arrival.incoming().source()));
            tally.add(source, arrival.status(), ids.get(i).isPresent() ? 1 : 0);
            if (ids.get(i).isPresent() && !arrival.heading().type().equals(Heading.FILE)) {
                tally.weigh(source, arrival.status());
            }
            if (ids.get(i).isPresent()
                    && arrival.status() == Status.PENDING
                    && arrival.keys().isEmpty()) {
                new EarlierFragments(handle, ids.get(i).getAsLong(), source).inheritKeys(arrival.incoming());
            }
        }
        tally.saveHeardAt(handle, now);
        return ids;
    }

    private static List<OptionalLong> insert(Connection connection, List<Arrival> arrivals, long now)
            throws SQLException {
        var ids = new ArrayList<OptionalLong>();
        try (var records = connection.prepareStatement(RECORD);
                var bodies = connection.prepareStatement(BODY);
                var unindexed = connection.prepareStatement("INSERT INTO unindexed VALUES (?)");
                var keys = connection.prepareStatement(KEY)) {
            for (var arrival : arrivals) {
                var id = insertRecord(records, arrival, now);
                ids.add(id);
                if (id.isPresent()) {
                    bind(bodies, id.getAsLong(), arrival.incoming().raw(), arrival.original(), arrival.ack())
                            .addBatch();
                    bind(unindexed, id.getAsLong()).addBatch();
                    for (var key : arrival.keys()) {
                        bind(keys, id.getAsLong(), StoredForms.name(key.value()), StoredForms.name(key.system()))
                                .addBatch();
                    }
                }
            }
            bodies.executeBatch();
            unindexed.executeBatch();
            keys.executeBatch();
        }
        // After the inserts, which may wait for another node, so that no node waits while it holds the groups' lock.
        try (var groups = new PatientGroups(connection)) {
            for (int i = 0; i < ids.size(); i++) {
                if (ids.get(i).isPresent()) {
                    groups.join(ids.get(i).getAsLong(), arrivals.get(i).keys());
                }
            }
        }
        return ids;
    }

    private static OptionalLong insertRecord(PreparedStatement records, Arrival arrival, long now) throws SQLException {
        var incoming = arrival.incoming();
        var heading = arrival.heading();
        var cause = arrival.cause();
        var fingerprint = arrival.fingerprint();
        bind(
                records,
                now,
                incoming.format().name(),
                StoredForms.name(incoming.source()),
                heading.lane().name(),
                StoredForms.prose(heading.origin()),
                StoredForms.name(heading.type()),
                StoredForms.name(heading.controlId()),
                incoming.raw().length,
                fingerprint == null ? null : fingerprint.bytes(),
                arrival.status().name(),
                arrival.status() == Status.PENDING ? null : now,
                cause == null ? null : cause.reason(),
                cause == null ? null : StoredForms.name(cause.field()),
                cause == null ? null : StoredForms.prose(cause.text()));
        try (var row = records.executeQuery()) {
            return row.next() ? OptionalLong.of(row.getLong(1)) : OptionalLong.empty();
        }
    }

    public static PreparedStatement bind(PreparedStatement statement, @Nullable Object... values) throws SQLException {
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }
}

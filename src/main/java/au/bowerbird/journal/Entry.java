package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.record.Format;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/** A record in the journal, without its bytes. Its id gives the order of arrival and is never used twice. */
public record Entry(
        long id,
        Instant receivedAt,
        Format format,
        String source,
        Heading heading,
        Status status,
        int replays,
        @Nullable Instant finishedAt,
        @Nullable Cause cause) {

    @Internal
    public static Entry read(ResultSet row, StatementContext unused) throws SQLException {
        var status = Status.valueOf(row.getString("status"));
        var reason = row.getString("reason");
        return new Entry(
                row.getLong("id"),
                Instant.ofEpochMilli(row.getLong("received_at")),
                Format.valueOf(row.getString("format")),
                row.getString("source"),
                new Heading(
                        Lane.valueOf(row.getString("lane")),
                        row.getString("origin"),
                        row.getString("type"),
                        row.getString("control_id")),
                status,
                row.getInt("replays"),
                status == Status.PENDING ? null : Instant.ofEpochMilli(row.getLong("finished_at")),
                reason == null ? null : new Cause(reason, row.getString("field"), row.getString("cause")));
    }
}

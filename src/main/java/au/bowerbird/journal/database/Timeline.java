package au.bowerbird.journal.database;

import au.bowerbird.change.Internal;
import java.time.Instant;
import org.jdbi.v3.core.Handle;

/** A table whose ids rise with time, so that bisecting them does the work of an index that every ACK would have to wait for. */
@Internal
public record Timeline(String table, String time) {
    public static final Timeline RECORDS = new Timeline("record", "received_at");
    public static final Timeline AUDIT = new Timeline("audit", "done_at");

    public long firstIdFrom(Handle handle, Instant start) {
        long low = 0;
        long high = handle.select("SELECT COALESCE(MAX(id), 0) + 1 FROM " + table)
                .mapTo(Long.class)
                .one();
        while (low < high) {
            long middle = (low + high) >>> 1;
            boolean earlier = handle.select(
                            "SELECT %s FROM %s WHERE id >= ? ORDER BY id LIMIT 1".formatted(time, table), middle)
                    .mapTo(Long.class)
                    .findOne()
                    .filter(at -> Instant.ofEpochMilli(at).isBefore(start))
                    .isPresent();
            if (earlier) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}

package au.bowerbird.journal;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Finds the newest matching records. Each status is asked for by itself, so that an index gives it in order. */
final class Search {
    private final Handle handle;
    private final Criteria criteria;
    private final List<String> conditions = new ArrayList<>();
    private final List<Object> values = new ArrayList<>();

    Search(Handle handle, Criteria criteria) {
        this.handle = handle;
        this.criteria = criteria;
        where("id IN (" + PatientGroups.BY_NUMBER + ")", Stored.name(criteria.number()));
        where("control_id = ?", Stored.name(criteria.controlId()));
        // An expression keeps SQLite from choosing the source's index over the far better one.
        where(criteria.controlId() == null ? "source = ?" : "source || '' = ?", Stored.name(criteria.source()));
        if (criteria.from() != null) {
            where("id >= ?", firstIdFrom(criteria.from()));
        }
        where(
                "id < ?",
                criteria.to() == null ? criteria.before() : Math.min(criteria.before(), firstIdFrom(criteria.to())));
    }

    List<Entry> entries() {
        return Stream.of(Status.values())
                .filter(status -> criteria.status() == null || criteria.status() == status)
                .flatMap(status -> status == Status.PENDING
                        ? Stream.of(Lane.values()).map(lane -> "status = 'PENDING' AND lane = '" + lane + "'")
                        : Stream.of("status = '" + status + "' AND finished_at IS NOT NULL"))
                .flatMap(part -> newest(part).stream())
                .sorted(Comparator.comparingLong(Entry::id).reversed())
                .limit(criteria.limit())
                .toList();
    }

    private List<Entry> newest(String part) {
        var sql = "SELECT * FROM record WHERE %s AND %s ORDER BY id DESC LIMIT %s"
                .formatted(part, String.join(" AND ", conditions), criteria.limit());
        return handle.select(sql, values.toArray()).map(Entry::read).list();
    }

    private void where(String condition, @Nullable Object value) {
        if (value != null) {
            conditions.add(condition);
            values.add(value);
        }
    }

    /** Ids rise with time, so bisecting them does the work of an index that every ACK would have to wait for. */
    private long firstIdFrom(Instant time) {
        long low = 0;
        long high = handle.select("SELECT COALESCE(MAX(id), 0) + 1 FROM record")
                .mapTo(Long.class)
                .one();
        while (low < high) {
            long middle = (low + high) >>> 1;
            boolean earlier = handle.select("SELECT received_at FROM record WHERE id >= ? ORDER BY id LIMIT 1", middle)
                    .mapTo(Long.class)
                    .findOne()
                    .filter(received -> Instant.ofEpochMilli(received).isBefore(time))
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

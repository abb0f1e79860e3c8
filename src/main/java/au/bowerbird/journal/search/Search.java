package au.bowerbird.journal.search;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Criteria;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.append.PatientGroups;
import au.bowerbird.journal.database.KeyCondition;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.journal.database.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/** Finds the newest matching records. The || and + keep SQLite, which has no statistics, from choosing the wrong index. */
@Internal
public final class Search {
    private static final String BY_CONTROL_ID =
            """
            SELECT id FROM record WHERE LOWER(control_id) = LOWER(?) AND finished_at IS NOT NULL
            UNION ALL SELECT id FROM record WHERE status = 'PENDING' AND LOWER(control_id) = LOWER(?)""";

    /** With fewer records than this, it is quicker to list a source's than to read each match to see whose it is. */
    private static final int FEW = 200_000;

    private final Handle handle;
    private final Criteria criteria;
    private final @Nullable List<String> sources;
    /** SQLite's index of words gives ids in order, so the search starts there. */
    private final boolean startsFromWords;

    private final String id;
    private final List<String> conditions = new ArrayList<>();
    private final List<@Nullable Object> values = new ArrayList<>();
    private boolean isNarrow;

    public Search(Handle handle, Criteria criteria, boolean shared) {
        var detail = criteria.detail();
        this.handle = handle;
        this.criteria = criteria;
        this.sources = criteria.source() == null
                ? detail.sources()
                : List.of(requireNonNull(StoredForms.name(criteria.source())));
        this.startsFromWords = !shared && !detail.terms().isEmpty();
        this.id = startsFromWords ? "record_text.rowid" : "id";
        if (!detail.terms().isEmpty()) {
            isNarrow = true;
            where(
                    shared
                            ? "id IN (SELECT rowid FROM record_text WHERE terms @@ CAST(? AS TSQUERY))"
                            : "record_text MATCH ? AND id = +record_text.rowid",
                    TextIndex.query(handle, detail.terms(), shared));
        }
        var orUnfiled = detail.unfiled().isEmpty()
                ? ""
                : detail.unfiled().stream()
                        .map(String::valueOf)
                        .collect(Collectors.joining(", ", " UNION ALL SELECT id FROM record WHERE id IN (", ")"));
        if (criteria.number() != null) {
            among(PatientGroups.BY_NUMBER + orUnfiled, StoredForms.name(criteria.number()));
        }
        if (criteria.controlId() != null) {
            among(BY_CONTROL_ID, StoredForms.name(criteria.controlId()), StoredForms.name(criteria.controlId()));
        }
        if (detail.id() != null) {
            among("?", detail.id());
        }
        if (detail.keys() != null) {
            among(
                    "SELECT record_id FROM record_key WHERE " + KeyCondition.match(detail.keys()) + orUnfiled,
                    KeyCondition.values(detail.keys()));
        }
        if (startsFromWords && criteria.status() != null && criteria.status() != Status.DELIVERED) {
            among(parts().map(part -> "SELECT id FROM record WHERE " + part)
                    .collect(Collectors.joining(" UNION ALL ")));
        }
        if (startsFromWords && sources != null && recordsOf(sources) < FEW) {
            among(
                    "SELECT id FROM record WHERE source IN (" + marks(sources)
                            + ") AND finished_at IS NOT NULL UNION ALL SELECT id FROM record WHERE status = 'PENDING'",
                    sources.toArray());
        }
        if (criteria.from() != null) {
            where(id + " >= ?", Timeline.RECORDS.firstIdFrom(handle, criteria.from()));
        }
        where(
                id + " < ?",
                criteria.to() == null
                        ? criteria.before()
                        : Math.min(criteria.before(), Timeline.RECORDS.firstIdFrom(handle, criteria.to())));
    }

    public List<Entry> entries() {
        return queries("record.*", criteria.limit())
                .flatMap(query -> query.map(Entry::read).list().stream())
                .sorted(Comparator.comparingLong(Entry::id).reversed())
                .limit(criteria.limit())
                .toList();
    }

    /** Gives the ids of all the matching records that have one of these statuses, oldest first. */
    public long[] ids(Set<Status> statuses) {
        where(statuses.stream()
                .map(status -> "'" + status + "'")
                .collect(Collectors.joining(", ", "status || '' IN ('', ", ")")));
        var ids = LongStream.builder();
        queries("id", Long.MAX_VALUE).forEach(query -> query.mapTo(Long.class).forEach(ids::add));
        return ids.build().sorted().toArray();
    }

    /**
     * When a search has nothing narrower to go by, it asks for each source and status by itself, so that an index gives
     * the records in order.
     */
    private Stream<Query> queries(String columns, long limit) {
        if (isNarrow) {
            var named = requireNonNullElse(sources, List.<String>of());
            return Stream.of(query(
                    columns,
                    limit,
                    (criteria.status() == null ? "1 = 1" : "status || '' = '" + criteria.status() + "'")
                            + (sources == null ? "" : " AND source || '' IN (" + marks(named) + ")"),
                    named));
        }
        return parts().flatMap(part -> sources == null
                ? Stream.of(query(columns, limit, part, List.of()))
                : sources.stream().map(source -> query(columns, limit, part + " AND source = ?", List.of(source))));
    }

    private Query query(String columns, long limit, String part, List<String> partValues) {
        var sql = "SELECT %s FROM %s WHERE %s AND %s ORDER BY %s DESC LIMIT %s"
                .formatted(
                        columns,
                        startsFromWords ? "record_text CROSS JOIN record" : "record",
                        part,
                        String.join(" AND ", conditions),
                        id,
                        limit);
        return handle.select(
                sql, Stream.concat(partValues.stream(), values.stream()).toArray());
    }

    private long recordsOf(List<String> sources) {
        return handle.select(
                        "SELECT COALESCE(SUM(records), 0) FROM tally WHERE source IN (" + marks(sources) + ")",
                        sources.toArray())
                .mapTo(Long.class)
                .one();
    }

    private static String marks(List<String> values) {
        return "NULL" + ", ?".repeat(values.size());
    }

    private Stream<String> parts() {
        return Stream.of(Status.values())
                .filter(status -> criteria.status() == null || criteria.status() == status)
                .flatMap(status -> status == Status.PENDING
                        ? Stream.of(Lane.values()).map(lane -> "status = 'PENDING' AND lane = '" + lane + "'")
                        : Stream.of("status = '" + status + "' AND finished_at IS NOT NULL"));
    }

    private void among(String ids, @Nullable Object... given) {
        isNarrow = true;
        where((startsFromWords ? "+" : "") + id + " IN (" + ids + ")", given);
    }

    private void where(String condition, @Nullable Object... given) {
        conditions.add(condition);
        values.addAll(Arrays.asList(given));
    }
}

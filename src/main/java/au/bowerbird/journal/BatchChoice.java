package au.bowerbird.journal;

import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;
import org.jdbi.v3.core.statement.Query;

/** Chooses the next records to deliver: live before bulk, but never one ahead of its patient's earlier records. */
final class BatchChoice {
    private static final long MAX_BYTES = 4 << 20;

    private static final String EARLIER =
            """
            SELECT id, size FROM record WHERE status || '' = 'PENDING' AND id IN (
                %s)
            ORDER BY id LIMIT :limit
            """
                    .formatted(PatientGroups.EARLIER);

    private static final int MOST_REPLAYED = 5000;
    private static final String REPLAYED =
            """
            SELECT id, size FROM record WHERE status || '' = 'PENDING' AND replays > 0 AND id IN (%s) ORDER BY id
            """
                    .formatted(PatientGroups.ALL);

    private final Handle handle;
    private final int limit;
    private final Set<Long> skipped = new HashSet<>();

    BatchChoice(Handle handle, int limit, Collection<Long> setAside) {
        this.handle = handle;
        this.limit = limit;
        for (long id : setAside) {
            skipped.add(id);
            skipped.addAll(handle.createQuery(PatientGroups.LATER)
                    .bind("id", id)
                    .mapTo(Long.class)
                    .list());
        }
    }

    Set<Long> ids() {
        // Bulk is read first, so that any live record that came before one of these is seen below.
        var bulk = head(Lane.BULK);
        var live = head(Lane.LIVE);
        var chosen = withEarlier(fitting(live));
        if (chosen.keySet().containsAll(live.keySet())) {
            fill(chosen, bulk);
        }
        return chosen.keySet();
    }

    /**
     * The same, with the rest of each replay that it starts. The ledger has no place for a record from before it, so
     * only applying the later ones with it keeps the patient from going back in time.
     */
    Set<Long> idsWithWholeReplays() {
        var chosen = new TreeSet<>(ids());
        var seen = new HashSet<Long>();
        long bytes = 0;
        for (long id : handle.createQuery("SELECT id FROM record WHERE replays > 0 AND id IN (<ids>) ORDER BY id")
                .bindList(EmptyHandling.NULL_KEYWORD, "ids", chosen)
                .mapTo(Long.class)
                .list()) {
            var replay = seen.contains(id)
                    ? Map.<Long, Integer>of()
                    : sizes(handle.createQuery(REPLAYED).bind("id", id));
            seen.addAll(replay.keySet());
            bytes += replay.values().stream().mapToLong(Integer::longValue).sum();
            if (seen.size() > MOST_REPLAYED || bytes > 4 * MAX_BYTES) {
                break;
            }
            replay.keySet().stream().filter(later -> !skipped.contains(later)).forEach(chosen::add);
        }
        return chosen;
    }

    private SortedMap<Long, Integer> withEarlier(SortedMap<Long, Integer> chosen) {
        if (chosen.isEmpty()) {
            return chosen;
        }
        var wider = sizes(
                handle.createQuery(EARLIER).bindList("ids", chosen.keySet()).bind("limit", limit));
        wider.putAll(chosen);
        return fitting(wider);
    }

    private SortedMap<Long, Integer> fitting(SortedMap<Long, Integer> candidates) {
        var chosen = new TreeMap<Long, Integer>();
        fill(chosen, candidates);
        return chosen;
    }

    /** Adds the oldest candidates while there is room. A record larger than a whole batch goes alone. */
    private void fill(SortedMap<Long, Integer> chosen, SortedMap<Long, Integer> candidates) {
        long bytes = chosen.values().stream().mapToLong(Integer::longValue).sum();
        for (var candidate : candidates.entrySet()) {
            bytes += candidate.getValue();
            if (chosen.size() >= limit || (bytes > MAX_BYTES && !chosen.isEmpty())) {
                return;
            }
            chosen.put(candidate.getKey(), candidate.getValue());
        }
    }

    private SortedMap<Long, Integer> head(Lane lane) {
        var head = sizes(handle.select(
                "SELECT id, size FROM record WHERE status = 'PENDING' AND lane = ? ORDER BY id LIMIT ?",
                lane.name(),
                limit + skipped.size()));
        head.keySet().removeAll(skipped);
        return head;
    }

    private static SortedMap<Long, Integer> sizes(Query query) {
        var sizes = new TreeMap<Long, Integer>();
        query.map((row, context) -> Map.entry(row.getLong(1), row.getInt(2)))
                .forEach(size -> sizes.put(size.getKey(), size.getValue()));
        return sizes;
    }
}

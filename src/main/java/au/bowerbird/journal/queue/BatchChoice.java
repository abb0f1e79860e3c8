package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.append.PatientGroups;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.EmptyHandling;
import org.jdbi.v3.core.statement.Query;

/** Chooses a batch from the patient groups that are free, and never a record ahead of its group's earlier ones. */
@Internal
public record BatchChoice(Handle handle, BatchLimit limit, Collection<Long> setAside, long now) {
    private static final long MAX_BYTES = 4 << 20;
    private static final int MOST_REPLAYED = 5000;

    private static final String SIZES =
            "SELECT id, size, batch_limit FROM record LEFT JOIN waiting ON record_id = id WHERE status || '' = 'PENDING' AND id IN (%s) ORDER BY id";

    /** Ends in the condition on the waiting records that keep their groups out. */
    private static final String BUSY = "SELECT " + PatientGroups.of("aside.id")
            + " FROM record aside WHERE id IN (<aside>) UNION ALL " + Leases.GROUPS.formatted("1 = 1")
            + " UNION ALL SELECT " + PatientGroups.of("waiting.record_id") + " FROM waiting WHERE ";

    private static final String FRESH =
            "SELECT id, size, NULL FROM record WHERE status = 'PENDING' AND lane = :lane AND "
                    + PatientGroups.of("record.id") + " NOT IN (" + BUSY + "1 = 1) ORDER BY id LIMIT :limit";

    /** Records that have only ever failed together with others have a next try of 0, so they are always due. */
    private static final String DUE =
            "SELECT id, size, batch_limit FROM waiting due JOIN record ON id = due.record_id WHERE due.next_try BETWEEN :from AND :until AND "
                    + PatientGroups.of("due.record_id") + " NOT IN (" + BUSY
                    + "waiting.next_try > :until) ORDER BY %s, due.record_id DESC LIMIT :limit";

    /** The newest come first, so that a run of bad records delays none behind it. */
    private static final String RETRIES = DUE.formatted("due.next_try");

    /** The same order holds among the records that have failed alone just once, which may have been chance. The rest take turns. */
    private static final String SUSPECTS =
            DUE.formatted("CASE due.alone WHEN 1 THEN -due.next_try ELSE due.next_try END");

    /** @param limit the most records that it may go with */
    private record Candidate(long id, int size, int limit) {}

    public List<Long> from(QueueLine line) {
        Query query =
                switch (line) {
                    case LIVE, BULK -> handle.createQuery(FRESH).bind("lane", line.name());
                    case RETRY -> handle.createQuery(RETRIES).bind("from", 0L).bind("until", 0L);
                    case SUSPECT -> handle.createQuery(SUSPECTS)
                            .bind("from", 1L)
                            .bind("until", now);
                };
        var head = candidates(query.bindList(EmptyHandling.NULL_KEYWORD, "aside", setAside)
                .bind("limit", line == QueueLine.BULK ? limit.lookAhead() : limit.most()));
        if (head.isEmpty()) {
            return List.of();
        }
        int most = head.get(0).limit();
        var wanted = new TreeMap<Long, Candidate>();
        head.stream()
                .filter(candidate -> candidate.limit() == most)
                .limit(line == QueueLine.BULK ? limit.among(head.size()) : most)
                .forEach(candidate -> wanted.put(candidate.id(), candidate));
        candidates(handle.createQuery(SIZES.formatted(PatientGroups.EARLIER) + " LIMIT :limit")
                        .bindList("ids", wanted.keySet())
                        .bind("limit", limit.most()))
                .forEach(candidate -> wanted.put(candidate.id(), candidate));
        return withWholeReplays(oldestThatFit(wanted));
    }

    /** A record larger than a whole batch goes alone. */
    private static List<Long> oldestThatFit(SortedMap<Long, Candidate> wanted) {
        var chosen = new ArrayList<Long>();
        long bytes = 0;
        int most = Integer.MAX_VALUE;
        for (var candidate : wanted.values()) {
            bytes += candidate.size();
            most = Math.min(most, candidate.limit());
            if (!chosen.isEmpty() && (chosen.size() >= most || bytes > MAX_BYTES)) {
                break;
            }
            chosen.add(candidate.id());
        }
        return chosen;
    }

    /**
     * Adds the rest of each replay that these records start. A record from before the ledger has no place in it, so
     * replaying it alone could take the patient back in time. A replay that has earned a strike is left in parts, to
     * find the record at fault.
     */
    private List<Long> withWholeReplays(List<Long> ids) {
        var chosen = new HashSet<>(ids);
        var seen = new HashSet<Long>();
        long bytes = 0;
        for (long id : handle.createQuery(
                        "SELECT id FROM record LEFT JOIN waiting ON record_id = id WHERE replays > 0 AND id IN (<ids>) AND COALESCE(strikes, 0) = 0 ORDER BY id")
                .bindList("ids", ids)
                .mapTo(Long.class)
                .list()) {
            var replay = seen.contains(id)
                    ? List.<Candidate>of()
                    : candidates(handle.createQuery(SIZES.formatted(PatientGroups.ALL
                                    + " AND theirs.record_id <= (SELECT MAX(id) FROM record WHERE status || '' = 'PENDING' AND replays > 0 AND id IN ("
                                    + PatientGroups.ALL + "))"))
                            .bind("id", id));
            replay.forEach(candidate -> seen.add(candidate.id()));
            bytes += replay.stream().mapToLong(Candidate::size).sum();
            if (seen.size() > MOST_REPLAYED || bytes > 4 * MAX_BYTES) {
                break;
            }
            replay.forEach(candidate -> chosen.add(candidate.id()));
        }
        return chosen.stream().sorted().toList();
    }

    private List<Candidate> candidates(Query query) {
        return query.map((row, context) -> new Candidate(
                        row.getLong(1),
                        row.getInt(2),
                        row.getObject(3) == null ? limit.most() : Math.min(limit.most(), row.getInt(3))))
                .list();
    }
}

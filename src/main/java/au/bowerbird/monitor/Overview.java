package au.bowerbird.monitor;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state of the service, as one node sees it.
 *
 * @param records by status; empty while the journal cannot be read
 * @param sources those with the most records first
 */
public record Overview(
        List<Problem> problems,
        Map<String, Long> records,
        long oldestPendingSeconds,
        boolean deliveryPaused,
        List<Sender> sources,
        List<RouteControl.State> routes,
        int mllpConnections,
        long freeDiskBytes) {

    /**
     * A source, with its records by status.
     *
     * @param lastHeard absent for a source that is watched but has never sent anything
     */
    public record Sender(String name, Map<String, Long> records, @Nullable Instant lastHeard) {
        public long count(String status) {
            return records.getOrDefault(status, 0L);
        }

        long total() {
            return records.values().stream().mapToLong(Long::longValue).sum();
        }
    }

    public long count(String status) {
        return records.getOrDefault(status, 0L);
    }

    public List<Problem> problemsOf(Problem.Kind... kinds) {
        return problems.stream()
                .filter(problem -> List.of(kinds).contains(problem.kind()))
                .toList();
    }

    /** If not, the absence of a problem proves nothing. */
    boolean journalWasRead() {
        return !records.isEmpty();
    }
}

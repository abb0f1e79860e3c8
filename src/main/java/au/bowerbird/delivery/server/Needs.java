package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.ServerHealth;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What requests need of the server, such as "create Observation", and when it last allowed each. That tells a missing
 * permission, which every record with the same need meets, from a fault of one record's.
 */
@Internal
public final class Needs {
    /** A denial is forgotten after this long. By then, the records that met it have been held or have gone. */
    private static final Duration FORGOTTEN_AFTER = Duration.ofMinutes(5);

    /** The refusals of one need since the server last allowed it. */
    private record Denial(ServerFailure failure, Set<Long> records, Instant first, Instant last) {
        boolean isAProblem() {
            return failure.kind() == ServerFailure.Kind.COMMON
                    || records.size() >= ServerHealth.RECORDS_THAT_SHOW_TROUBLE;
        }
    }

    private final InstantSource clock;
    private final Map<String, Instant> allowed = new HashMap<>();
    private final Map<String, Denial> denied = new TreeMap<>();

    public Needs(InstantSource clock) {
        this.clock = clock;
    }

    public synchronized void wereAllowed(Collection<String> needs) {
        for (var need : needs) {
            allowed.put(need, clock.instant());
            denied.remove(need);
        }
    }

    public synchronized boolean wasEverAllowed(String need) {
        return allowed.containsKey(need);
    }

    /** When the server had last allowed every one of them. */
    public synchronized Optional<Instant> lastAllowed(Collection<String> needs) {
        return needs.stream()
                .map(need -> allowed.getOrDefault(need, Instant.EPOCH))
                .min(Comparator.naturalOrder());
    }

    /** Notes a denial. If the try had only one record, {@code alone} is that record. */
    public synchronized void wereDenied(ServerFailure failure, Optional<Long> alone) {
        var now = clock.instant();
        for (var need : failure.needs()) {
            var before = denied.get(need);
            var records = before == null ? new HashSet<Long>() : before.records();
            alone.filter(id -> records.size() < ServerHealth.RECORDS_THAT_SHOW_TROUBLE)
                    .ifPresent(records::add);
            denied.put(need, new Denial(failure, records, before == null ? now : before.first(), now));
        }
    }

    /**
     * Describes the needs that have been denied longest, since the others only came with them. The text holds no
     * patient data.
     */
    public synchronized Optional<String> problem() {
        denied.values().removeIf(denial -> denial.last().plus(FORGOTTEN_AFTER).isBefore(clock.instant()));
        return denied.values().stream()
                .filter(Denial::isAProblem)
                .min(Comparator.comparing(Denial::first))
                .map(oldest -> oldest.failure()
                        .ofEveryRecordThatNeeds(denied.entrySet().stream()
                                .filter(need -> need.getValue().first().equals(oldest.first()))
                                .map(Map.Entry::getKey)
                                .collect(Collectors.joining(", "))));
    }
}

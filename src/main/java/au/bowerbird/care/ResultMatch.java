package au.bowerbird.care;

import au.bowerbird.change.Care;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;

/** Which stored result each of a message's means, among those of one test and OBX-4. */
final class ResultMatch {
    /** A stored result, with the end of its key and its note. */
    record Held(String name, Observation observation, Card.Result note) {
        int setId() {
            return NumberUtils.toInt(
                    StringUtils.substringAfterLast(observation.getCode().getId(), "."));
        }
    }

    private static final Set<ObservationStatus> REVISIONS = Set.of(
            ObservationStatus.CORRECTED,
            ObservationStatus.AMENDED,
            ObservationStatus.ENTEREDINERROR,
            ObservationStatus.CANCELLED);

    private ResultMatch() {}

    /** By OBX-14; then by position, or by OBX-1 when the message carries only some. */
    static IdentityHashMap<Care.Result, Held> of(List<Care.Result> sent, List<Held> stored, boolean isOlder) {
        IdentityHashMap<Care.Result, Held> matches = new IdentityHashMap<>();
        List<Held> free = new ArrayList<>(stored);
        Map<String, List<Care.Result>> byTime = sent.stream()
                .collect(Collectors.groupingBy(
                        result -> result.facts().timed()
                                ? Age.text(result.part().resource().getEffective())
                                : "",
                        () -> new TreeMap<>(Comparator.<String>reverseOrder()),
                        Collectors.toList()));
        byTime.forEach((time, results) -> {
            List<Held> candidates = free.stream()
                    .filter(held -> time.isEmpty()
                            || Age.isSameTime(time, Age.text(held.observation().getEffective())))
                    .toList();
            for (int i = 0; i < results.size(); i++) {
                Care.Result result = results.get(i);
                Optional<Held> match = candidates.size() <= results.size()
                        ? candidates.stream().skip(i).findFirst()
                        : bySetId(result, candidates);
                match.filter(free::remove).ifPresent(held -> matches.put(result, held));
            }
        });
        if (sent.size() == 1 && stored.size() == 1 && matches.isEmpty()) {
            // A correction may bring a new time, and so may a result that had none.
            Held only = stored.get(0);
            boolean revises = REVISIONS.contains(sent.get(0).part().resource().getStatus())
                    || sent.get(0).keepsValue();
            if (revises
                    || !only.note().timed()
                    || (isOlder && REVISIONS.contains(only.observation().getStatus()))) {
                matches.put(sent.get(0), only);
            }
        }
        return matches;
    }

    /** A text's line belongs to the last text that starts at or before it. */
    private static Optional<Held> bySetId(Care.Result result, List<Held> candidates) {
        int setId = NumberUtils.toInt(result.setId());
        return candidates.stream()
                .filter(held -> result.facts().lines().isEmpty() ? held.setId() == setId : held.setId() <= setId)
                .max(Comparator.comparingInt(Held::setId));
    }
}

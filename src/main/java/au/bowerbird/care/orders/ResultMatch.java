package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.change.Care;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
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
import org.hl7.fhir.r4.model.StringType;

/** Which stored result each of a message's means, among those of one test and OBX-4. */
record ResultMatch(Care.Order order, boolean isOlder) {
    /** A stored result, with the end of its key and its note. */
    record Held(String name, Observation observation, Card.Result note) {
        int setId() {
            return NumberUtils.toInt(
                    StringUtils.substringAfterLast(observation.getCode().getId(), "."));
        }

        Optional<String> text() {
            return observation.getValue() instanceof StringType text && text.hasValue()
                    ? Optional.of(text.getValue())
                    : Optional.empty();
        }

        /** Gives the result the text that this history comes to. It edits the Observation. */
        Held reading(TextHistory history) {
            observation.setValue(new StringType(history.text().value())).setDataAbsentReason(null);
            return new Held(name, observation, note.with(note.issued(), history));
        }

        /** If it is a finished text with something preliminary added: without that. It edits the Observation. */
        Optional<Held> finished() {
            TextHistory history = TextHistory.of(this);
            TextHistory rest = history.finished();
            if (rest.equals(history)) {
                return Optional.empty();
            }
            observation.setStatus(rest.versions().size() == 1 ? ObservationStatus.FINAL : ObservationStatus.AMENDED);
            return Optional.of(reading(rest));
        }

        /** Whether all that the result had was a preliminary addition, which a final report dropped. */
        boolean isVacant() {
            return observation.getStatus() == ObservationStatus.CANCELLED
                    && TextHistory.read(note.versions()).isOnlyPreliminaryParts();
        }

        boolean wasRevised() {
            return REVISIONS.contains(observation.getStatus())
                    || !note.disowned().isEmpty();
        }
    }

    private static final Set<ObservationStatus> REVISIONS =
            EnumSet.of(ObservationStatus.CORRECTED, ObservationStatus.AMENDED, ObservationStatus.ENTEREDINERROR);

    /**
     * Pairs sent results with stored ones by OBX-14. It then goes by position, or by OBX-1 when the message carries
     * only some of them.
     */
    IdentityHashMap<Care.Result, Held> of(List<Care.Result> sent, List<Held> stored) {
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
            String effective = Age.text(results.get(0).part().resource().getEffective());
            List<Held> atThatTime = free.stream()
                    .filter(held -> Age.isSameTime(
                            effective, Age.text(held.observation().getEffective())))
                    .toList();
            boolean goesByTime = !time.isEmpty()
                    || (atThatTime.size() >= results.size()
                            && free.stream().noneMatch(held -> held.note().timed()));
            List<Held> candidates = goesByTime ? atThatTime : List.copyOf(free);
            for (int i = 0; i < results.size(); i++) {
                Care.Result result = results.get(i);
                Optional<Held> match = candidates.size() <= results.size()
                        ? candidates.stream().skip(i).findFirst()
                        : bySetId(result, candidates);
                match.filter(held -> !isNextInASeries(result, held))
                        .filter(free::remove)
                        .ifPresent(held -> matches.put(result, held));
            }
        });
        if (sent.size() == 1 && stored.size() == 1 && matches.isEmpty() && bringsANewTime(sent.get(0), stored.get(0))) {
            matches.put(sent.get(0), stored.get(0));
        }
        return matches;
    }

    /** A correction may, and so may a result that had no time, or an original that comes after its correction. */
    private boolean bringsANewTime(Care.Result result, Held only) {
        Observation sent = result.part().resource();
        boolean hasItsPlace = NumberUtils.toInt(result.setId()) == only.setId();

        return REVISIONS.contains(sent.getStatus())
                || (hasItsPlace
                        && (order.supersedes()
                                || result.keepsValue()
                                || sent.getStatus() == ObservationStatus.CANCELLED))
                || (result.facts().timed() && !only.note().timed())
                || (only.wasRevised() && (isOlder || only.note().disowned().contains(ObservationValues.digest(sent))));
    }

    /**
     * When there is no OBX-14 and no correction, a new value for a finished result is another result if its OBR-7 or
     * OBX-1 has moved on.
     */
    private boolean isNextInASeries(Care.Result result, Held held) {
        Observation sent = result.part().resource();
        Observation stored = held.observation();
        boolean countsOn = result.facts().lines().isEmpty()
                && NumberUtils.toInt(result.setId()) > held.setId()
                && held.setId() > 0
                && !order.facts().setIds().contains(Integer.toString(held.setId()));
        return !order.supersedes()
                && !result.facts().timed()
                && !result.facts().appends()
                && !held.note().timed()
                && stored.getStatus() == ObservationStatus.FINAL
                && held.note().disowned().isEmpty()
                && ObservationValues.has(sent)
                && ObservationValues.has(stored)
                && !ObservationValues.digest(sent).equals(ObservationValues.digest(stored))
                && (countsOn || Age.of(Age.text(sent.getEffective()), Age.text(stored.getEffective())) != Age.SAME);
    }

    /** A text's line belongs to the last text that starts at or before it. */
    private static Optional<Held> bySetId(Care.Result result, List<Held> candidates) {
        int setId = NumberUtils.toInt(result.setId());
        return candidates.stream()
                .filter(held -> result.facts().lines().isEmpty() ? held.setId() == setId : held.setId() <= setId)
                .max(Comparator.comparingInt(Held::setId));
    }
}

package au.bowerbird.care.orders;

import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Occurrences;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;

/** A report's results by their names, which are the ends of their keys: a test, an OBX-4 and an occurrence. */
@Internal
public record StoredResults(Folder folder, DiagnosticReport report, Card card) {
    /**
     * Under this prefix and a result's name, the card has the identifier of a result that came from a duplicate of the
     * report.
     */
    private static final String ADOPTED = "adopted ";

    static StoredResults of(Folder folder, Register.Filed<DiagnosticReport> filed) {
        return new StoredResults(folder.beside(filed.resource()), filed.resource(), filed.card());
    }

    Optional<Observation> find(String name) {
        return Optional.ofNullable(card.state().get(ADOPTED + name))
                .map(key -> new Key(StringUtils.substringBefore(key, "|"), StringUtils.substringAfter(key, "|")))
                .flatMap(key ->
                        folder.findAll(Observation.class, List.of(key)).stream().findFirst())
                .or(() -> folder.find(Observation.class, card.key() + name));
    }

    List<ResultMatch.Held> ofTest(String test) {
        Map<String, ResultMatch.Held> found = new LinkedHashMap<>();
        namesOf(test).takeWhile(this::isTaken).forEach(name -> find(name)
                .ifPresent(result -> found.putIfAbsent(result.getIdPart(), held(name, result))));
        return List.copyOf(found.values());
    }

    /**
     * Lists the names that are free for more results of this test. The name of a result that was moved away is among
     * them, so that its record is held.
     */
    Stream<String> freeNames(String test) {
        return namesOf(test).filter(name -> find(name).isEmpty());
    }

    /** Lists the results that the card has a note on, whether withdrawn or not. */
    List<ResultMatch.Held> noted(Predicate<String> names) {
        return card.results().keySet().stream()
                .filter(names)
                .flatMap(name -> find(name).map(result -> held(name, result)).stream())
                .toList();
    }

    /** Lists the results that the report refers to. One that an earlier release stored has no name. */
    List<ResultMatch.Held> listed(Predicate<Observation> which) {
        List<Observation> listed = report.getResult().stream()
                .flatMap(reference -> folder.follow(Observation.class, reference).stream())
                .filter(which)
                .toList();
        Map<String, String> names = new LinkedHashMap<>();
        if (!listed.isEmpty()) {
            noted(name -> true).forEach(held -> names.put(held.observation().getIdPart(), held.name()));
        }
        return listed.stream()
                .map(result -> held(names.getOrDefault(result.getIdPart(), ""), result))
                .toList();
    }

    /** Lists the results that the report refers to and that are not called off. */
    List<ResultMatch.Held> standing() {
        return listed(result -> !Revision.CALLED_OFF.contains(result.getStatus()));
    }

    /** Lists a duplicate's result, under a name by which later versions find it. */
    void adopt(ResultMatch.Held result, Optional<String> replacedName) {
        list(result.observation());
        if (!result.name().isEmpty()) {
            String name = replacedName.orElseGet(() -> namesOf(Occurrences.stemOf(result.name()))
                    .filter(free -> !card.results().containsKey(free))
                    .findFirst()
                    .orElseThrow());
            card.state()
                    .put(
                            ADOPTED + name,
                            Key.of(result.observation().getIdentifierFirstRep()).toString());
            card.results().put(name, result.note());
        }
    }

    /** Returns whether it was new to the list. */
    boolean list(Observation result) {
        return Overlay.addOnce(report.getResult(), Orders.referenceTo(result));
    }

    void unlist(Observation result) {
        report.getResult().removeIf(listed -> result.getIdPart()
                .equals(listed.getReferenceElement().getIdPart()));
    }

    private boolean isTaken(String name) {
        return card.results().containsKey(name) || find(name).isPresent();
    }

    private static Stream<String> namesOf(String test) {
        return Occurrences.from(test, 1);
    }

    /** A result with no note is taken to be as old as its report. */
    private ResultMatch.Held held(String name, Observation result) {
        Card.Result note = card.results().get(name);
        if (note == null) {

            Set<String> disowned = result.getStatus() == ObservationStatus.ENTEREDINERROR
                    ? Set.of(ObservationValues.digest(result))
                    : Set.of();
            note = Card.Result.asOf(card.state(Reports.ISSUED), disowned);
        }
        return new ResultMatch.Held(name, result, note);
    }
}

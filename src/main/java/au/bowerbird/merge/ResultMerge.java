package au.bowerbird.merge;

import au.bowerbird.change.Care;
import au.bowerbird.change.Uris;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DiagnosticReport.DiagnosticReportStatus;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** Result Observations: a correction replaces its result, and a deletion retracts it. */
final class ResultMerge {
    private static final String RESULT_PROFILES = Uris.AU_CORE + "au-core-diagnosticresult";

    private final Draft draft;
    private final Chart chart;
    private final IdentityHashMap<Care.Result, Reference> saved = new IdentityHashMap<>();

    ResultMerge(Draft draft, Chart chart) {
        this.draft = draft;
        this.chart = chart;
    }

    Optional<Reference> referenceTo(Care.Result result) {
        return Optional.ofNullable(saved.get(result)).map(Reference::copy);
    }

    void apply(List<Care.Result> results, @Nullable Reference specimen, @Nullable Reference encounter) {
        for (List<Care.Result> ofOneTest : results.stream()
                .collect(Collectors.groupingBy(result -> result.part().key(), LinkedHashMap::new, Collectors.toList()))
                .values()) {
            List<Observation> stored = stored(ofOneTest.get(0));
            boolean byPlace = stored.size() <= ofOneTest.size()
                    && ofOneTest.stream().noneMatch(result -> isFurther(result, stored));
            int count = stored.size();
            for (Care.Result result : ofOneTest) {
                Optional<Observation> match = byPlace
                        ? stored.stream().skip(result.occurrence() - 1L).findFirst()
                        : oneOfSeveral(result, stored);
                if (match.isEmpty()
                        && !byPlace
                        && result.part().resource().getStatus() == ObservationStatus.CORRECTED) {
                    draft.findings()
                            .irregular(
                                    "OBX-1",
                                    "neither OBX-1, OBX-4 nor OBX-14 says which result of this test is corrected; kept beside them");
                }
                if (match.isEmpty() && isDeletion(result)) {
                    continue;
                }
                String key = BusinessKeys.ofResult(result, match.isPresent() ? result.occurrence() : ++count);
                Observation observation = match.orElseGet(() -> chart.create(new Observation(), key));
                String setId = byPlace || match.isEmpty()
                        ? setIdOf(result)
                        : observation.getCode().getId();
                revise(observation, result);
                observation.getCode().setId(setId);
                observation.setSpecimen(specimen == null ? observation.getSpecimen() : specimen.copy());
                observation.setEncounter(encounter == null ? observation.getEncounter() : encounter.copy());
                chart.save(observation, key, result.part().field())
                        .ifPresent(reference -> saved.put(result, reference));
            }
        }
    }

    /** Brings the report's list of results up to date. A cancelled or deleted report takes its results with it. */
    void list(Care.Order order, DiagnosticReport report) {
        boolean deleted = order.deletesAll() || report.getStatus() == DiagnosticReportStatus.ENTEREDINERROR;
        for (Care.Result result : order.results()) {
            referenceTo(result).ifPresent(reference -> {
                if (isDeletion(result)) {
                    report.getResult()
                            .removeIf(listed -> reference.getReference().equals(listed.getReference()));
                } else {
                    Overlay.addOnce(report.getResult(), reference);
                }
            });
        }
        if (deleted || report.getStatus() == DiagnosticReportStatus.CANCELLED) {
            for (Reference listed : report.getResult()) {
                draft.follow(listed, "Observation")
                        .map(observation -> ((Observation) observation)
                                .copy()
                                .setStatus(deleted ? ObservationStatus.ENTEREDINERROR : ObservationStatus.CANCELLED))
                        .filter(observation -> BusinessKeys.of(observation).isPresent())
                        .ifPresent(observation -> chart.save(observation, "", "OBR-25"));
            }
        }
    }

    private List<Observation> stored(Care.Result result) {
        return Stream.iterate(1, occurrence -> occurrence + 1)
                .map(occurrence -> chart.find(Observation.class, BusinessKeys.ofResult(result, occurrence)))
                .takeWhile(Optional::isPresent)
                .flatMap(Optional::stream)
                .toList();
    }

    /** A final result with a new set id and a new time is the next of a series, not a repeat of the one in its place. */
    private static boolean isFurther(Care.Result result, List<Observation> stored) {
        return result.part().resource().getStatus() == ObservationStatus.FINAL
                && result.occurrence() <= stored.size()
                && stored.stream()
                        .allMatch(held -> held.getStatus() == ObservationStatus.FINAL
                                && !hasSetId(held, result)
                                && !hasTime(held, result));
    }

    /** The message carries only some of a test's results, so this one's time or set id must say which it is. */
    private static Optional<Observation> oneOfSeveral(Care.Result result, List<Observation> stored) {
        List<Observation> byTime =
                stored.stream().filter(held -> hasTime(held, result)).toList();
        return (byTime.size() == 1 ? byTime.stream() : stored.stream().filter(held -> hasSetId(held, result)))
                .findFirst()
                .map(Observation::copy);
    }

    private static boolean hasTime(Observation held, Care.Result result) {
        return held.hasEffective()
                && Objects.equals(
                        held.getEffective().primitiveValue(),
                        result.part().resource().getEffective().primitiveValue());
    }

    private static boolean hasSetId(Observation held, Care.Result result) {
        return setIdOf(result).equals(held.getCode().getId());
    }

    private static void revise(Observation observation, Care.Result result) {
        Observation sent = result.part().resource();
        if (isDeletion(result) || (result.keepsValue() && (observation.hasValue() || observation.hasComponent()))) {
            observation.setStatus(
                    sent.getStatus() == ObservationStatus.REGISTERED ? observation.getStatus() : sent.getStatus());
            observation.setNote(sent.hasNote() ? sent.copy().getNote() : observation.getNote());
            return;
        }
        // A flag or note that went with the old value must not stand beside the new one.
        observation
                .setValue(null)
                .setDataAbsentReason(null)
                .setInterpretation(null)
                .setReferenceRange(null)
                .setComponent(null)
                .setNote(null);
        observation
                .getMeta()
                .getProfile()
                .removeIf(claim -> claim.getValue().startsWith(RESULT_PROFILES)
                        && !sent.getMeta().hasProfile(claim.getValue()));
        Overlay.update(observation, sent);
    }

    private static boolean isDeletion(Care.Result result) {
        return result.part().resource().getStatus() == ObservationStatus.ENTEREDINERROR;
    }

    private static String setIdOf(Care.Result result) {
        return "bb.obx." + (result.setId().matches("\\d{1,9}") ? result.setId() : "0");
    }
}

package au.bowerbird.merge;

import au.bowerbird.change.Care;
import au.bowerbird.change.Key;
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
            boolean partial = stored.size() > ofOneTest.size();
            for (Care.Result result : ofOneTest) {
                String key = BusinessKeys.ofResult(result, result.occurrence());
                Optional<Observation> match =
                        partial ? oneOfSeveral(result, stored) : chart.find(Observation.class, key);
                if (match.isEmpty() && (partial || isDeletion(result))) {
                    continue;
                }
                Observation observation = match.orElseGet(() -> chart.create(new Observation(), key));
                String setId = partial ? observation.getCode().getId() : ofOneTest.size() > 1 ? setIdOf(result) : null;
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
                        .filter(Observation::hasIdentifier)
                        .ifPresent(observation -> draft.saveOrLeaveOut(
                                observation, Key.of(observation.getIdentifierFirstRep()), "OBR-25"));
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

    /** The message carries only some of a test's results, so this one's time or set id must say which it is. */
    private Optional<Observation> oneOfSeveral(Care.Result result, List<Observation> stored) {
        String time = result.part().resource().getEffective().primitiveValue();
        List<Observation> byTime = stored.stream()
                .filter(observation -> observation.hasEffective()
                        && Objects.equals(time, observation.getEffective().primitiveValue()))
                .toList();
        Optional<Observation> match = byTime.size() == 1
                ? Optional.of(byTime.get(0))
                : stored.stream()
                        .filter(observation ->
                                setIdOf(result).equals(observation.getCode().getId()))
                        .findFirst();
        if (match.isEmpty()) {
            draft.findings()
                    .leftOut(
                            "OBX-1",
                            "the report has several results of this test, and neither OBX-1, OBX-4 nor OBX-14 says which this is");
        }
        return match.map(Observation::copy);
    }

    private static void revise(Observation observation, Care.Result result) {
        Observation sent = result.part().resource();
        if (isDeletion(result) || (result.keepsValue() && (observation.hasValue() || observation.hasComponent()))) {
            observation.setStatus(sent.getStatus());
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

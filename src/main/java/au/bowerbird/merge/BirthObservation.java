package au.bowerbird.merge;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Saying;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import au.bowerbird.merge.chart.Chart;
import au.bowerbird.merge.patient.MergedPatients;
import au.bowerbird.portrait.FactElements;
import au.bowerbird.portrait.Portrait;
import au.bowerbird.portrait.Stamp;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** Keeps the au-core-sexassignedatbirth Observation in agreement with the patient's extension. */
@Internal
public record BirthObservation(Draft draft, Portrait portrait, Patient patient) {
    private static final String PROFILE = Uris.AU_CORE + "au-core-sexassignedatbirth";
    private static final String KEY = BusinessKeys.SEX_AT_BIRTH;
    private static final String FIELD = "sex at birth";

    public static boolean is(Resource resource) {
        return resource instanceof Observation observation && Elements.isSexAtBirthType(observation.getCode());
    }

    /** @param birthDateBefore a time that was only the birth date follows a correction of that date */
    void agree(@Nullable String birthDateBefore) {
        Chart chart = new Chart(draft, patient, List.of());
        Element entry = new FactElements(patient)
                .read(Topic.SEX_AT_BIRTH).stream().findFirst().orElse(null);
        // A merged patient keeps its own, which agrees with its own extension.
        Optional<Observation> stored = chart
                .findAll(Observation.class, BusinessKeys.of("Observation", MergedPatients.keysOf(patient), KEY))
                .stream()
                .filter(observation -> Chart.subjectOf(observation).equals(chart.reference()))
                .findFirst();
        if (stored.isEmpty() && (entry == null || !draft.supplier().origin().sends("Observation"))) {
            return;
        }
        Observation observation = stored.orElseGet(() -> create(chart));
        if (entry == null) {
            // The profile fixes the status as final.
            observation
                    .setStatus(ObservationStatus.ENTEREDINERROR)
                    .getMeta()
                    .getProfile()
                    .removeIf(claim -> claim.getValue().startsWith(PROFILE));
        } else {
            Saying saying = portrait.resolve(Topic.SEX_AT_BIRTH).get(0).saying();
            String observed = saying.observed();
            state(
                    observation,
                    new Answer(Traits.concept((Extension) entry, "value")),
                    observed == null ? null : new DateTimeType(observed),
                    requireNonNullElse(saying.performers(), List.of()),
                    birthDateBefore);
        }
        if (entry != null && Stamp.of(entry) == null) {
            draft.saveOrLeaveOut(observation, chart.keyOf(observation, KEY), FIELD);
        } else {
            draft.save(observation, chart.keyOf(observation, KEY), FIELD);
        }
    }

    private static Observation create(Chart chart) {
        Observation observation = chart.create(new Observation(), KEY);
        observation.setCode(
                Elements.sexAtBirthType().addCoding(new Coding(Uris.LOINC, "76689-9", "Sex assigned at birth")));
        // The profile's searches use survey, and its examples exam.
        observation.addCategory(Elements.concept(Uris.OBSERVATION_CATEGORY, "survey", "Survey"));
        return observation.addCategory(Elements.concept(Uris.OBSERVATION_CATEGORY, "exam", "Exam"));
    }

    private void state(
            Observation observation,
            Answer answer,
            @Nullable DateTimeType observed,
            List<Item> performers,
            @Nullable String birthDateBefore) {
        CodeableConcept held =
                observation.getValue() instanceof CodeableConcept value ? value : observation.getDataAbsentReason();
        boolean unchanged = observation.getStatus() == ObservationStatus.FINAL && new Answer(held).sameAs(answer);
        if (!unchanged || !performers.isEmpty()) {
            observation.setPerformer(performers.stream()
                    .map(performer -> (Reference) performer.copy())
                    .collect(Collectors.toList()));
        }
        String time = observation.hasEffective() ? observation.getEffective().primitiveValue() : null;
        if (observed != null && Elements.knownToTheDay(observed)) {
            observation.setEffective(observed.copy());
        } else if (!unchanged
                || time == null
                || (time.equals(birthDateBefore)
                        && answer.isKnown()
                        && Elements.knownToTheDay(patient.getBirthDateElement()))) {
            observation.setEffective(defaultTime(answer));
        }
        observation
                .setStatus(ObservationStatus.FINAL)
                .setValue(answer.isKnown() ? answer.concept().copy() : null)
                .setDataAbsentReason(answer.isKnown() ? null : answer.concept().copy());
        Elements.claim(observation, PROFILE);
    }

    /** A value held from birth. Declining to give one happened when it was sent. */
    private DateTimeType defaultTime(Answer answer) {
        if (answer.isKnown() && Elements.knownToTheDay(patient.getBirthDateElement())) {
            return new DateTimeType(patient.getBirthDateElement().getValueAsString());
        }
        DateTimeType sent = draft.supplier().origin().time();
        return sent != null && Elements.knownToTheDay(sent) ? sent.copy() : Elements.unknown(new DateTimeType());
    }
}

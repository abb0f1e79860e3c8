package au.bowerbird.model;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.convert.Converted;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/** Reads FHIR resources back into the model's plain words. */
final class Charts {
    private static final Map<String, String> WORDS = Map.of(
            "female",
            "F",
            "male",
            "M",
            "248152002",
            "F",
            "248153007",
            "M",
            "LA29518-0",
            "he/him",
            "LA29519-8",
            "she/her",
            "LA29520-6",
            "they/them");

    /** @param marks of its results and visits, once for each */
    record Chart(
            boolean active,
            String names,
            String streets,
            String sex,
            String pronouns,
            String bornAs,
            String observedBornAs,
            List<Integer> marks) {}

    private Charts() {}

    /** By the patient's number. */
    static Map<Integer, Chart> of(String prefix, List<? extends Resource> resources) {
        Map<String, List<Resource>> bySubject = resources.stream()
                .collect(Collectors.groupingBy(resource -> text(List.of(resource), "subject.reference")));
        return resources.stream()
                .filter(Patient.class::isInstance)
                .map(Patient.class::cast)
                .collect(Collectors.toMap(
                        patient -> Integer.valueOf(
                                patient.getIdentifierFirstRep().getValue().substring(prefix.length())),
                        patient -> chart(
                                List.of(patient),
                                bySubject.getOrDefault("Patient/" + patient.getIdPart(), List.of()))));
    }

    private static Chart chart(List<Patient> patient, List<? extends Resource> about) {
        var results = values(about, "Observation.value.ofType(Quantity).value");
        assertThat(values(about, "DiagnosticReport.identifier.where(type.coding.code = 'FILL').value"))
                .containsExactlyInAnyOrderElementsOf(results);
        var visits = values(about, "Encounter.identifier.where(type.coding.code = 'VN').value");
        return new Chart(
                patient.get(0).getActive(),
                text(patient, "name.given"),
                text(patient, "address.line"),
                text(patient, "gender.where($this != 'unknown')"),
                text(
                        patient,
                        "extension.where(url.endsWith('pronouns')).extension('value').value.coding.code.where($this.startsWith('LA'))"),
                text(
                        patient,
                        "extension.where(extension('type').value.coding.code = '1515311000168102').extension('value').value.coding.code"),
                text(about, "Observation.where(status = 'final').value.ofType(CodeableConcept).coding.code"),
                Stream.concat(results.stream(), visits.stream())
                        .map(Integer::valueOf)
                        .toList());
    }

    private static String text(List<? extends Resource> resources, String path) {
        return values(resources, path).stream()
                .map(value -> WORDS.getOrDefault(value, value))
                .collect(Collectors.joining("; "));
    }

    private static List<String> values(List<? extends Resource> resources, String path) {
        return Converted.select(resources, path).stream()
                .map(Base::primitiveValue)
                .toList();
    }
}

package au.bowerbird.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.change.Fact;
import au.bowerbird.change.Party;
import au.bowerbird.change.Uris;
import au.bowerbird.merge.Target;
import ca.uhn.fhir.context.BaseRuntimeChildDefinition;
import ca.uhn.fhir.context.BaseRuntimeElementDefinition;
import ca.uhn.fhir.context.FhirContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Period;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Small inputs beside their right answers. */
class CasesTest {
    private static final String RECORDED = "Patient.extension('" + Uris.RECORDED_SEX_OR_GENDER + "')";
    private static final String VALUE = ".extension('value').value";
    private static final String AT_BIRTH =
            "Observation.where(status != 'entered-in-error' and code.coding.code contains '1515311000168102')";
    private static final String RESULT =
            "Observation.where(status != 'entered-in-error' and (code.coding.code contains '1515311000168102').not())";
    private static final String OBSERVED = ".select(value | dataAbsentReason.coding.select('absent:' + code))";

    private static final Map<String, String> FACTS = Map.ofEntries(
            Map.entry("gender", "Patient.gender"),
            Map.entry("born", "Patient.select(iif(birthDate.hasValue(), birthDate, 'absent'))"),
            Map.entry("active", "Patient.active"),
            Map.entry("links", "Patient.link.type"),
            Map.entry("names", "Patient.name"),
            Map.entry("identifiers", "Patient.identifier"),
            Map.entry("address", "Patient.address.line"),
            Map.entry("telecom", "Patient.telecom.value"),
            Map.entry(
                    "birth-sex",
                    RECORDED + ".where(extension('type').value.coding.code contains '1515311000168102')" + VALUE),
            Map.entry("birth-observation", AT_BIRTH + OBSERVED),
            Map.entry("birth-observation-time", AT_BIRTH + ".effective"),
            Map.entry("qualifiers", "Patient.select(extension.extension('genderElementQualifier').count())"),
            Map.entry(
                    "recorded",
                    RECORDED + ".extension.value.select(iif($this is CodeableConcept, coding.code | text, $this))"),
            Map.entry("identity", "Patient" + values(Fact.GENDER_IDENTITY)),
            Map.entry("pronouns", "Patient" + values(Fact.PRONOUNS)),
            Map.entry("clinical-sex", "Patient" + values(Fact.CLINICAL_SEX)),
            Map.entry(
                    "report-clinical-sex",
                    "DiagnosticReport.where(extension.exists()).select(code.coding.code + ':' + $this"
                            + values(Fact.CLINICAL_SEX) + ".coding.code)"),
            Map.entry("request-clinical-sex", "ServiceRequest" + values(Fact.CLINICAL_SEX)),
            Map.entry("relative-identity", "RelatedPerson" + values(Fact.GENDER_IDENTITY)),
            Map.entry("results", RESULT + OBSERVED),
            Map.entry("result-times", RESULT + ".effective"),
            Map.entry("reports", "DiagnosticReport.status"),
            Map.entry("encounters", "Encounter.status"),
            Map.entry(
                    "accession",
                    "(DiagnosticReport | ServiceRequest).identifier.where(type.coding.code = 'ACSN' and assigner.display.exists()).value"),
            Map.entry("everything", "$this"));

    /** Any word but the name of a function. */
    private static final Pattern NAME = Pattern.compile("\\b[A-Za-z]\\w*+(?!\\()");

    private static final Set<String> FHIR_NAMES = fhirNames();

    static List<Case> cases() throws IOException {
        List<Case> cases = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/cases"))) {
            for (Path file : files.filter(path -> path.toString().endsWith(".cases"))
                    .sorted()
                    .toList()) {
                cases.addAll(Case.readAll(file));
            }
        }
        return cases;
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void holds(Case sample, @TempDir Path folder) throws IOException {
        Converted converted = sample.convert(folder);

        assertThat(sample.expectations()).isNotEmpty();
        if (sample.expectations().stream()
                .noneMatch(expectation -> expectation.fact().equals("refused"))) {
            assertThat(converted.refusals()).isEmpty();
        }
        assertThat(converted.warnings()).noneMatch(warning -> warning.contains(" is not valid: "));
        for (Case.Expectation expected : sample.expectations()) {
            List<String> values = valuesOf(expected, converted);
            var actual = assertThat(values.isEmpty() ? "none" : String.join("; ", values))
                    .as(expected.fact());
            switch (expected.operator()) {
                case "=" -> actual.isEqualTo(expected.wanted());
                case "~" -> actual.containsPattern(expected.wanted());
                default -> actual.doesNotContainPattern(expected.wanted());
            }
        }
    }

    private static List<String> valuesOf(Case.Expectation expected, Converted converted) {
        List<Resource> resources = converted.resources();
        List<Patient> holders = resources.stream()
                .filter(Patient.class::isInstance)
                .map(Patient.class::cast)
                .filter(patient -> patient.getIdentifier().stream()
                        .anyMatch(id -> expected.mrn().equals(id.getValue())))
                .toList();
        return switch (expected.fact()) {
            case "refused" -> converted.refusals();
            case "warning" -> converted.warnings();
            case "patients" -> List.of(String.valueOf(holders.size()));
            case "parts" -> Converted.select(chartOf(holders.get(0), resources), "extension.extension").stream()
                    .flatMap(part -> partsOf((Extension) part))
                    .toList();
            default -> {
                Stream<String> values =
                        Converted.select(chartOf(holders.get(0), resources), pathOf(expected.fact())).stream()
                                .map(Converted::show);
                yield (expected.fact().equals("results") ? values.sorted() : values).toList();
            }
        };
    }

    @Test
    void aMistypedFactIsNotTakenForAnEmptyOne() {
        assertThatThrownBy(() -> pathOf("identty")).hasMessageContaining("identty");
        assertThatThrownBy(() -> pathOf("Patinet.gender")).hasMessageContaining("Patinet");
        assertThatThrownBy(() -> pathOf("Patient.gendr")).hasMessageContaining("gendr");
    }

    /** FHIRPath gives nothing for a name that it does not know, so each name must be one that FHIR has somewhere. */
    private static String pathOf(String fact) {
        if (FACTS.containsKey(fact)) {
            return FACTS.get(fact);
        }
        List<String> names = NAME.matcher(fact.replaceAll("'[^']*'", ""))
                .results()
                .map(MatchResult::group)
                .toList();
        assertThat(names).as(fact).isSubsetOf(FHIR_NAMES);
        if (!fact.startsWith("type()")) {
            assertThat(names)
                    .as("%s is no fact, and names no resource type", fact)
                    .containsAnyElementsOf(FhirContext.forR4Cached().getResourceTypes());
        }
        return fact;
    }

    private static Set<String> fhirNames() {
        Set<String> names = new HashSet<>(List.of("this", "and", "or", "is", "as", "in", "contains", "true", "false"));
        FhirContext fhir = FhirContext.forR4Cached();
        Stream.of(
                        List.of("Patient", "MedicationRequest", "AllergyIntolerance", "Condition", "Procedure"),
                        Target.AROUND_A_PATIENT,
                        Party.TYPES)
                .flatMap(List::stream)
                .forEach(type -> names.add(fhir.getResourceDefinition(type).getName()));
        Deque<BaseRuntimeElementDefinition<?>> toRead = new ArrayDeque<>();
        names.stream()
                .filter(fhir.getResourceTypes()::contains)
                .forEach(type -> toRead.add(fhir.getResourceDefinition(type)));
        Set<BaseRuntimeElementDefinition<?>> seen = new HashSet<>();
        while (!toRead.isEmpty()) {
            var type = toRead.remove();
            names.add(type.getName());
            for (var child : seen.add(type) ? type.getChildren() : List.<BaseRuntimeChildDefinition>of()) {
                names.add(child.getElementName());
                if (!child.getElementName().matches("extension|modifierExtension|contained")) {
                    child.getValidChildNames().stream()
                            .map(child::getChildByName)
                            .filter(Objects::nonNull)
                            .forEach(toRead::add);
                }
            }
        }
        return names;
    }

    private static Stream<String> partsOf(Extension part) {
        Stream<String> values = part.getValue() instanceof CodeableConcept concept
                ? Stream.concat(
                        concept.getCoding().stream().map(coding -> coding.getSystem() + "#" + coding.getCode()),
                        Stream.ofNullable(concept.getText()))
                : Stream.of(Converted.show(
                        part.getValue() instanceof Period period ? period.getStartElement() : part.getValue()));
        return values.map(value -> part.getUrl() + "=" + value);
    }

    private static List<Resource> chartOf(Patient patient, List<Resource> resources) {
        String reference = "Patient/" + patient.getIdPart();
        return resources.stream()
                .filter(resource -> resource.equals(patient)
                        || Converted.select(List.of(resource), "(subject | patient).reference").stream()
                                .anyMatch(subject -> subject.primitiveValue().equals(reference)))
                .toList();
    }

    private static String values(Fact fact) {
        return ".extension('" + fact.url() + "')" + VALUE;
    }
}

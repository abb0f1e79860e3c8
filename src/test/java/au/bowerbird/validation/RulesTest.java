package au.bowerbird.validation;

import static au.bowerbird.validation.Examples.concept;
import static au.bowerbird.validation.Examples.sexAtBirthEntry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import au.bowerbird.change.Uris;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.CodeType;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.Specimen;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Each rule refuses a resource that breaks it, and says which rule it was. */
class RulesTest {
    private static final String EXTENSIONS = "http://hl7.org/fhir/StructureDefinition/";
    private static final String SNOMED = "http://snomed.info/sct";
    private static final String ABSENT = "http://terminology.hl7.org/CodeSystem/data-absent-reason";

    @TestFactory
    Stream<DynamicTest> theExamplesAreValid() {
        return Examples.NAMES.stream().map(name -> new Change<Resource>(name, name, resource -> {}).isValid());
    }

    @TestFactory
    List<DynamicTest> auCorePatient() {
        return List.of(
                patient("no identifier", p -> p.setIdentifier(null)).breaks("Patient.identifier: minimum"),
                patient("no system", p -> p.setIdentifier(List.of(new Identifier().setValue("1"))))
                        .breaks("au-core-pat-01"),
                patient("a lone given name", p -> p.setName(List.of(new HumanName().addGiven("Sam"))))
                        .breaks("au-core-pat-02"),
                patient("a title as a name", p -> p.addName().addPrefix("Dr")).breaks("au-core-pat-03"),
                patient("no gender", p -> p.setGender(null)).breaks("Patient.gender: minimum"),
                patient("no birth date", p -> p.setBirthDateElement(null)).breaks("Patient.birthDate: minimum"),
                patient("an unknown birth date", p -> p.setBirthDateElement(absent(new DateType())))
                        .isValid(),
                patient("an unknown name", p -> p.setName(List.of(absent(new HumanName()))))
                        .isValid(),
                patient("a birth time on another day", p -> p.getBirthDateElement()
                                .setValueAsString("1984-07-22"))
                        .breaks("inv-pat-0"),
                patient(
                                "two IHIs",
                                p -> p.addIdentifier(p.getIdentifier().get(1).copy()))
                        .breaks("identifier:ihi: max"),
                patient(
                                "an unknown Indigenous status",
                                p -> ((Coding) p.getExtension().get(4).getValue()).setCode("7"))
                        .breaks("australian-indigenous-status-1"),
                patient("one id twice", p -> p.getNameFirstRep().setId("bb.pas.mrn"))
                        .breaks("Duplicate id"));
    }

    @TestFactory
    List<DynamicTest> identifiersAndAddresses() {
        return List.of(
                patient("an IHI's check digit", p -> p.getIdentifier().get(1).setValue("8003608833357362"))
                        .breaks("inv-ihi-value-2"),
                patient("an untyped IHI", p -> p.getIdentifier().get(1).setType(null))
                        .breaks("au-ihi"),
                patient(
                                "letters as a Medicare number",
                                p -> p.getIdentifier().get(2).setValue("ABCDEFGHIJ"))
                        .breaks("10 or 11 digits"),
                patient("a short Medicare number", p -> p.getIdentifier().get(2).setValue("327885119"))
                        .breaks("10 or 11 digits"),
                patient("a Medicare check digit", p -> p.getIdentifier().get(2).setValue("6951449677"))
                        .isValid(),
                patient("a long DVA number", p -> p.getIdentifier().get(3).setValue("NBUR908012"))
                        .breaks("length"),
                patient("a record number with no assigner", p -> p.getIdentifierFirstRep()
                                .setAssigner(null))
                        .breaks("Patient.identifier[0]: Identifier.assigner: minimum"),
                report("an accession number with no system", r -> r.getIdentifierFirstRep()
                                .setSystem(null))
                        .breaks("Identifier.system: minimum"),
                new Change<Specimen>("an accession number with no assigner", "specimen", s -> s.getAccessionIdentifier()
                                .setType(concept("http://terminology.hl7.org/CodeSystem/v2-0203", "ACSN"))
                                .setSystem("urn:lab")
                                .setValue("1"))
                        .breaks("Specimen.accessionIdentifier: Identifier.assigner: minimum"),
                patient("an unknown state", p -> p.getAddressFirstRep().setState("ZZ"))
                        .breaks("Patient.address[0].state"),
                patient("a short postcode", p -> p.getAddressFirstRep().setPostalCode("12"))
                        .breaks("inv-add-3"),
                patient("neither line nor text", p -> p.getAddressFirstRep().setLine(null))
                        .breaks("inv-add-0"),
                patient("an overseas address", p -> p.getAddressFirstRep()
                                .setCountry("US")
                                .setState("CA")
                                .setPostalCode("94110"))
                        .isValid());
    }

    @TestFactory
    List<DynamicTest> sexAndGender() {
        return List.of(
                sexAtBirthIs("a gender identity", concept(SNOMED, "446151000124109"))
                        .breaks("not a sex at birth"),
                patient("an entry with an empty part", p -> sexAtBirthEntry(p).addExtension())
                        .breaks("ext-1"),
                sexAtBirthIs("masked", concept(ABSENT, "masked")).breaks("not a sex at birth"),
                sexAtBirthIs("intersex", concept(SNOMED, "32570691000036108")).isValid(),
                sexAtBirthIs("declined", concept(ABSENT, "asked-declined")).isValid(),
                sexAtBirthIs("text alone", new CodeableConcept().setText("X")).isValid(),
                sexAtBirthIs("the sender's own code", concept("urn:wattle:sex", "3"))
                        .isValid(),
                patient(
                                "an entry with no value",
                                p -> sexAtBirthEntry(p).getExtension().remove(0))
                        .breaks("au-core-rsg-sexassignedab"),
                patient("the profile's URL on an entry", p -> sexAtBirthEntry(p)
                                .setUrl(Uris.AU_CORE + "au-core-rsg-sexassignedab"))
                        .breaks("individual-recordedSexOrGender"),
                patient("two entries that explain gender", p -> sexAtBirthEntry(p)
                                .addExtension("genderElementQualifier", new BooleanType(true)))
                        .breaks("genderElementQualifier"),
                patient("a gender identity as a string", p -> p.getExtension()
                                .get(2)
                                .getExtensionFirstRep()
                                .setValue(new StringType("man")))
                        .breaks("Patient.extension[2]"),
                report("a declined clinical parameter", r -> r.getExtension()
                                .get(0)
                                .getExtensionFirstRep()
                                .setValue(concept(ABSENT, "asked-declined")))
                        .breaks("sex-parameter-for-clinical-use"));
    }

    @TestFactory
    List<DynamicTest> sexAtBirthObservation() {
        return List.of(
                observation("sex-at-birth", "amended", o -> o.setStatus(ObservationStatus.AMENDED))
                        .breaks("'final'"),
                observation("sex-at-birth", "retracted", o -> o.setStatus(ObservationStatus.ENTEREDINERROR)
                                .setMeta(null))
                        .isValid(),
                observation("sex-at-birth", "no category", o -> o.setCategory(null))
                        .breaks("Observation.category: minimum"),
                observation("sex-at-birth", "only the LOINC code", o -> o.getCode()
                                .getCoding()
                                .remove(0))
                        .breaks("snomedSexAtBirth"),
                observation("sex-at-birth", "no subject", o -> o.setSubject(null))
                        .breaks("Observation.subject: minimum"),
                observation("sex-at-birth", "only a year", o -> o.setEffective(new DateTimeType("1984")))
                        .breaks("au-core-obs-01"),
                observation("sex-at-birth", "no value", o -> o.setValue(null)).breaks("au-core-obs-02"),
                observation("sex-at-birth", "another SNOMED CT code", o -> o.setValue(concept(SNOMED, "38341003")))
                        .breaks("not a sex at birth"));
    }

    @TestFactory
    List<DynamicTest> resultsAndVisits() {
        return List.of(
                observation("pathology-result", "no laboratory category", o -> o.getCategory()
                                .remove(0))
                        .breaks("category:lab"),
                observation("pathology-result", "no value", o -> o.setValue(null))
                        .breaks("au-core-obs-01"),
                observation("pathology-result", "only a month", o -> o.setEffective(new DateTimeType("2024-03")))
                        .breaks("au-core-obs-02"),
                observation("pathology-result", "an unknown time", o -> o.setEffective(absent(new DateTimeType())))
                        .isValid(),
                observation("pathology-result", "a unit outside UCUM", o -> o.getValueQuantity()
                                .setCode("grams/litre"))
                        .breaks("grams/litre"),
                observation("diagnostic-result", "an empty component", o -> o.getComponentFirstRep()
                                .setValue(null))
                        .breaks("au-core-obs-03"),
                observation("diagnostic-result", "a local body site", o -> o.setBodySite(concept("urn:sites", "LUNG")))
                        .breaks("au-core-obs-04"),
                new Change<Encounter>("a visit with no subject", "encounter", e -> e.setSubject(null))
                        .breaks("Encounter.subject: minimum"),
                new Change<Encounter>("a visit that ends first", "encounter", e -> e.getPeriod()
                                .setEndElement(new DateTimeType("2024-03-01")))
                        .breaks("per-1"),
                new Change<RelatedPerson>("an anonymous relative", "related-person", r -> r.setName(null)
                                .setRelationship(null))
                        .breaks("au-core-relper-01"),
                new Change<RelatedPerson>("a title as a relative", "related-person", r -> r.addName()
                                .addPrefix("Dr"))
                        .breaks("au-core-relper-02"),
                new Change<ServiceRequest>("a request with no intent", "request", r -> r.setIntent(null))
                        .breaks("ServiceRequest.intent: minimum"),
                new Change<Provenance>("a provenance with no agent", "provenance", p -> p.setAgent(null))
                        .breaks("Provenance.agent: minimum"));
    }

    @TestFactory
    List<DynamicTest> unknownDefinitions() {
        return List.of(
                patient("an unknown profile", p -> p.getMeta().addProfile("https://wattle.example/patient"))
                        .breaks("https://wattle.example/patient"),
                patient(
                                "a mistyped extension",
                                p -> p.getExtension().get(2).setUrl(EXTENSIONS + "individual-genderidentity"))
                        .breaks("is unknown"),
                patient("an extension out of place", p -> p.getNameFirstRep()
                                .addExtension(p.getExtension().get(3).copy()))
                        .breaks("not allowed"));
    }

    private record Change<R extends Resource>(String name, String example, Consumer<R> change) {
        DynamicTest breaks(String rule) {
            return dynamicTest(name + " is refused", () -> assertThat(check(Examples.USUAL))
                    .map(violation -> violation.location() + ": " + violation.message())
                    .anyMatch(violation -> violation.contains(rule)));
        }

        DynamicTest isValid() {
            return dynamicTest(name + " is valid", () -> {
                assertThat(check(Examples.AUTHORITY_ONLY)).isEmpty();
                assertThat(check(Examples.USUAL)).isEmpty();
            });
        }

        @SuppressWarnings("unchecked")
        private List<Violation> check(Validator validator) {
            R resource = (R) Examples.named(example);
            change.accept(resource);
            return validator.check(resource, null);
        }
    }

    private static Change<Patient> patient(String name, Consumer<Patient> change) {
        return new Change<>(name, "patient", change);
    }

    private static Change<Patient> sexAtBirthIs(String name, CodeableConcept value) {
        return patient(
                name + " as sex at birth",
                p -> sexAtBirthEntry(p).getExtensionFirstRep().setValue(value));
    }

    private static Change<Observation> observation(String example, String name, Consumer<Observation> change) {
        return new Change<>(name, example, change);
    }

    private static Change<DiagnosticReport> report(String name, Consumer<DiagnosticReport> change) {
        return new Change<>(name, "report", change);
    }

    private static <E extends Element> E absent(E element) {
        element.addExtension(EXTENSIONS + "data-absent-reason", new CodeType("unknown"));
        return element;
    }
}

package au.bowerbird.merge;

import static au.bowerbird.merge.MemoryTarget.message;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
import au.bowerbird.convert.Converted;
import au.bowerbird.record.Decision;
import au.bowerbird.record.Incoming;
import au.bowerbird.source.Mappings;
import au.bowerbird.validation.Violation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkspaceTest {
    private static final String PID = "PID|1||7^^^HOSP^MR||Ng^Li||19800101|F|||1 Ash St^^Perth";
    private static final String BORN_FEMALE = "OBX|1|CWE|76689-9^^LN||248152002^^SCT||||||F";
    private static final String BORN_MALE = "OBX|1|CWE|76689-9^^LN||248153007^^SCT||||||F";

    private final MemoryTarget target = new MemoryTarget();

    @Test
    void anotherWritersElementsStayAndCauseNoWrite() {
        target.apply(message("PAS", "ADT^A28", PID));
        Patient edited = target.patient();
        edited.addExtension("https://other.example/flag", new BooleanType(true));
        edited.getAddressFirstRep().addExtension("https://other.example/geocode", new StringType("x"));
        edited.addName().setUse(NameUse.USUAL).addGiven("Lee");
        target.put(edited);

        assertThat(target.apply(message("PAS", "ADT^A08", PID)).writes()).isEmpty();
        target.apply(message("PAS", "ADT^A08", PID.replace("Ng^Li", "Wu^Li")));

        assertThat(PatientFact.NAMES.of(target.patient())).isEqualTo("Lee (usual); Li Wu");
        assertThat(target.patient().hasExtension("https://other.example/flag")).isTrue();
        assertThat(target.patient().getAddressFirstRep().hasExtension()).isTrue();
    }

    @Test
    void aSexAtBirthFoundOnTheServerCountsAsStated() {
        Patient theirs = new Patient().setGender(AdministrativeGender.MALE);
        theirs.setId("theirs");
        theirs.addIdentifier().setSystem("urn:bowerbird:mrn:HOSP").setValue("7");
        Extension entry = theirs.addExtension().setUrl(Uris.RECORDED_SEX_OR_GENDER);
        entry.addExtension("value", Elements.concept(Uris.SNOMED, "248153007", "Male"));
        entry.addExtension("type", Elements.sexAtBirthType());
        entry.addExtension("genderElementQualifier", new BooleanType(true));
        target.put(theirs);

        Applied applied = target.apply(message("PAS", "ADT^A08", PID, BORN_FEMALE));

        assertThat(PatientFact.SEX_AT_BIRTH.of(target.patient())).isEqualTo("Male");
        assertThat(applied.conflicts())
                .extracting(conflict -> conflict.other().label())
                .containsExactly("Female");
        assertThat(target.all(Observation.class))
                .extracting(observation -> Converted.show(observation.getValue()))
                .containsExactly("248153007");
        assertThat(Converted.select(
                        List.of(target.patient()),
                        "extension.where(extension('genderElementQualifier').exists()).extension('sourceField').value"))
                .extracting(Base::primitiveValue)
                .containsExactly("PID-8");
    }

    @Test
    void anOperatorsDecisionOutranksEverySource() {
        target.apply(message("PAS", "ADT^A28", PID, BORN_FEMALE));
        Key patient = target.apply(message("CLINIC", "ADT^A08", PID, BORN_MALE))
                .conflicts()
                .get(0)
                .patient();

        target.apply(new Decision(patient.system(), patient.value(), "male").asRecord());
        Applied again = target.apply(message("PAS", "ADT^A08", PID, BORN_FEMALE));

        assertThat(PatientFact.SEX_AT_BIRTH.of(target.patient())).isEqualTo("Male");
        assertThat(again.conflicts()).isEmpty();
        assertThatThrownBy(() -> target.apply(new Decision(patient.system(), "nobody", "male").asRecord()))
                .isInstanceOf(Refusal.class);
    }

    @Test
    void aSourceFileWrittenLaterKeepsThePatientsAndTheirEntries(@TempDir Path folder) throws IOException {
        target.apply(message("PAS", "ADT^A28", PID, BORN_FEMALE));
        org.apache.commons.io.FileUtils.copyDirectory(Path.of("mappings").toFile(), folder.toFile());
        Files.writeString(
                folder.resolve("sources/pas.yaml"),
                "match: {application: PAS}\nidentifier-systems: {HOSP: 'https://hosp.example/ur'}");

        target.apply(
                Mappings.load(folder, null),
                message("PAS", "ADT^A08", PID.replace("Ng^Li", "Wu^Li"), BORN_MALE),
                Checker.NONE);

        assertThat(Target.keysOf(target.patient()))
                .containsExactly(new Key("urn:bowerbird:mrn:HOSP", "7"), new Key("https://hosp.example/ur", "7"));
        assertThat(PatientFact.NAMES.of(target.patient())).isEqualTo("Li Wu");
        assertThat(target.all(Observation.class))
                .extracting(observation -> Converted.show(observation.getValue()))
                .containsExactly("248153007");
    }

    @Test
    void anInvalidPartIsLeftOutButAnInvalidPatientChangesNothing() {
        Mappings mappings = Mappings.load(Path.of("mappings"), null);
        Incoming record = message("PAS", "ADT^A01", PID, "PV1|1|I|||||||||||||||||V1", BORN_FEMALE);
        Function<String, Checker> refusing = type -> (resource, before) ->
                resource.fhirType().equals(type) ? List.of(new Violation(type, "injected")) : List.of();

        assertThatThrownBy(() -> target.apply(mappings, record, refusing.apply("Patient")))
                .hasMessageContaining("injected");
        assertThat(target.json()).isEmpty();
        target.apply(mappings, record, refusing.apply("Encounter"));
        assertThat(target.all(Resource.class))
                .extracting(Resource::fhirType)
                .containsExactlyInAnyOrder("Patient", "Observation");
    }

    @Test
    void eachDifferenceNamesItsField() {
        target.apply(message("PAS", "ADT^A28", PID));

        Applied applied = target.apply(message("PAS", "ADT^A08", PID.replace("19800101", "19800102"), BORN_FEMALE));

        assertThat(applied.differences())
                .extracting(change ->
                        change.fact() + ": " + change.before() + " > " + change.after() + " by " + change.field())
                .containsExactly("Birth date: 1980-01-01 > 1980-01-02 by PID-7", "Sex at birth:  > Female by OBX-5");
    }
}

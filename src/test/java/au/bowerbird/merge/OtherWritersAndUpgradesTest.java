package au.bowerbird.merge;

import static au.bowerbird.merge.MemoryTarget.message;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What differs on the server from our last write: another writer's edit, or a stamp that the ledger does not know. */
class OtherWritersAndUpgradesTest {
    private static final String PID = "PID|1||7^^^HOSP^MR||Ng^Li||19800101|F|||1 Ash St^^Perth";
    private static final String SHE = "OBX|1|ST|90778-2^^LN||she/her||||||F";
    private static final String THEY = "OBX|1|ST|90778-2^^LN||they/them||||||F";
    private static final String HE = "OBX|1|ST|90778-2^^LN||he/him||||||F";

    private final MemoryTarget target = new MemoryTarget();

    @Test
    void aRepeatDoesNotUndoAnotherWritersCorrectionsButNewsDoes() {
        send("PAS", PID, SHE);
        edit(patient -> {
            patient.setGender(AdministrativeGender.OTHER)
                    .setBirthDateElement(new DateType("1980-01-02"))
                    .getAddress()
                    .clear();
            patient.getExtension().removeAll(patient.getExtensionsByUrl(Fact.PRONOUNS.url()));
        });

        send("PAS", PID, SHE);
        assertThat(facts(PatientFact.GENDER, PatientFact.BIRTH_DATE, PatientFact.ADDRESSES, PatientFact.PRONOUNS))
                .containsExactly("other", "1980-01-02", "", "");

        send("PAS", "PID|1||7^^^HOSP^MR||Ng^Li||19800103|M|||2 Elm St^^Perth", HE);
        assertThat(facts(PatientFact.GENDER, PatientFact.BIRTH_DATE, PatientFact.ADDRESSES))
                .containsExactly("male", "1980-01-03", "2 Elm St Perth");
        assertThat(pronouns()).startsWith("he");
    }

    @Test
    void anAnswerEditedUnderOurStampOutlastsItsSourcesRepeat() {
        send("PAS", PID, SHE);
        edit(patient -> patient.getExtensionByUrl(Fact.PRONOUNS.url())
                .getExtensionByUrl("value")
                .setValue(Elements.concept(Uris.LOINC, "LA29520-6", "they")));

        assertThat(send("PAS", PID, SHE).writes()).isEmpty();
    }

    @Test
    void anotherWritersAnswerStandsAloneAndIsKeptBesideALaterOne() {
        send("PAS", PID, SHE);
        edit(patient -> patient.addExtension()
                .setUrl(Fact.PRONOUNS.url())
                .addExtension("value", new CodeableConcept().setText("ze")));

        send("PAS", PID, SHE);
        assertThat(pronouns()).isEqualTo("ze");

        send("PAS", PID, HE);
        assertThat(pronouns()).startsWith("he").endsWith("; ze");
        assertThat(target.warnings()).contains("both are kept");
    }

    @Test
    void withNoHistoryAFirstUndatedWordRaisesAConflictAndADatedOneWins() {
        send("PAS", PID, SHE);
        send("PORTAL", PID, THEY);
        target.ledger().clear();

        assertThat(send("PAS", PID, SHE).writes()).isEmpty();
        assertThat(target.warnings()).contains("which stays");

        send("CLINIC", PID, HE + "|||20260228");
        assertThat(pronouns()).startsWith("he");
    }

    @Test
    void aRestoredLedgerTakesTheServersNewerAnswers() {
        send("PAS", PID, SHE);
        var backup = Map.copyOf(target.ledger());
        send("PORTAL", PID.replace("Ng^Li", "Ng^Lee^^^^^N"), THEY);
        target.ledger().putAll(backup);

        assertThat(send("PAS", PID, SHE).writes()).isEmpty();
    }

    @Test
    void aDeathFromBeforeTheLedgerIsClearedOnlyByASourceThatStatedIt() {
        var flag = "|".repeat(19);
        send("PAS", PID + flag + "Y");
        target.ledger().clear();

        send("CLINIC", PID + flag + "N");
        assertThat(facts(PatientFact.DECEASED)).containsExactly("true");
        send("PAS", PID + flag + "Y");
        send("PAS", PID + flag + "N");
        assertThat(facts(PatientFact.DECEASED)).containsExactly("false");
    }

    @Test
    void aRebuiltServerThatGivesAnIdToSomeoneElseGivesThemNoClaims() {
        send("PORTAL", PID, THEY);
        var someoneElse = new Patient();
        someoneElse.setId(target.patient().getIdPart());
        someoneElse.addIdentifier().setSystem("urn:bowerbird:mrn:HOSP").setValue("8");
        target.put(someoneElse);

        send("PAS", "PID|1||8^^^HOSP^MR||Ray^Bob||19500101|M");

        assertThat(facts(PatientFact.NAMES, PatientFact.PRONOUNS)).containsExactly("Bob Ray", "");
    }

    @Test
    void aResultThatAnotherWriterMovedIsNotWrittenAgainOnAGuess() {
        var result = message("LAB", "ORU^R01", PID, "OBR|1||F1|2823-3^^LN", "OBX|1|NM|2823-3^^LN||4.1|mmol/L|||||F");
        target.apply(result);
        target.put(target.all(Observation.class).get(0).setSubject(new Reference("Patient/other")));

        assertThatThrownBy(() -> target.apply(result))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("another patient's");
    }

    @Test
    void aNumberStoredBeforeTheLedgerIsFoundByAnotherSpellingOfItsAuthority() {
        send("PAS", PID.replace("HOSP", "Hosp&1.2.36.1.99&ISO"));
        target.ledger().clear();

        assertThat(send("PAS", PID).writes()).isEmpty();
    }

    @Test
    void twoSourcesThatGiveOneNameDifferentSystemsKeepTheirPatientsApart(@TempDir Path folder) throws IOException {
        PathUtils.copyDirectory(Path.of("mappings"), folder);
        for (var name : List.of("north", "south")) {
            Files.writeString(
                    folder.resolve("sources/" + name + ".yaml"),
                    "match: {application: %1$s}\nidentifier-systems: {HOSP: 'https://%1$s.example/ur'}"
                            .formatted(name));
        }

        Stream.of("north", "south")
                .forEach(
                        name -> target.apply(Mappings.load(folder, null), message(name, "ADT^A08", PID), Checker.NONE));

        assertThat(target.all(Patient.class)).hasSize(2);
    }

    @Test
    void withNoHistoryAFirstWordDoesNotAddANameThatMayBeFormer() {
        send("PAS", PID);
        target.ledger().clear();

        assertThat(send("RIS", PID.replace("Ng^Li", "Ng^Thea")).writes()).isEmpty();
        assertThat(target.warnings()).contains("a name is left out");
    }

    @Test
    void aMergeOfAnUnknownNumberFromBeforeTheLedgerCanBeUndone() {
        target.apply(message("PAS", "ADT^A40", PID, "MRG|8^^^HOSP^MR"));
        target.ledger().clear();

        target.apply(message("PAS", "ADT^A37", PID, "PID|2||8^^^HOSP^MR||Ray^Bob||19500101|M"));

        assertThat(target.all(Patient.class)).map(PatientFact.IDENTIFIERS::of).containsExactlyInAnyOrder("7", "8");
    }

    @Test
    void aWorkspaceWithNoLedgerStillTakesAnotherSourcesNewAnswer() {
        send("PAS", PID, SHE);
        var workspace = new Workspace(target, Checker.NONE, new Workspace.Options(true));

        workspace.apply(
                new Mapper(Mappings.load(Path.of("mappings"), null))
                        .map(message("PORTAL", "ADT^A08", PID, THEY), new Findings()),
                new Findings());

        assertThat(PatientFact.PRONOUNS.of((Patient) workspace.writes().get(0).resource()))
                .startsWith("they");
    }

    private Applied send(String sender, String... segments) {
        return target.apply(message(sender, "ADT^A08", segments));
    }

    private void edit(Consumer<Patient> edit) {
        var patient = target.patient();
        edit.accept(patient);
        target.put(patient);
    }

    private String pronouns() {
        return PatientFact.PRONOUNS.of(target.patient());
    }

    private Stream<String> facts(PatientFact... facts) {
        return Stream.of(facts).map(fact -> fact.of(target.patient()));
    }
}

package au.bowerbird.merge;

import static au.bowerbird.merge.MemoryTarget.message;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Uris;
import au.bowerbird.meaning.Identifiers;
import au.bowerbird.record.Incoming;
import java.util.List;
import java.util.Map;
import org.hl7.fhir.r4.model.AllergyIntolerance;
import org.hl7.fhir.r4.model.Annotation;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.Procedure;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.Test;

/** Claims, lists and the directory, beside what others write. */
class OtherWritersInAuCoreTest {
    private static final String CORE_PATIENT = Uris.AU_CORE + "au-core-patient";
    private static final String PID = "PID|1||101^^^HOSP^MR||Quill^Mara||19800403|F";
    private static final String WITH_AN_IHI = PID.replace("^MR", "^MR~8003608833357361^^^AUSHIC^NI");
    private static final String PENICILLIN = "AL1|1|DA|764146007^Penicillin^SCT|SV|Anaphylaxis";
    private static final String ASPIRIN = "AL1|1|DA|387458008^Aspirin^SCT";
    private static final String VISIT = "PV1|1|I|||||8003610833334085^Teal^Ada~D1^Teal^Ada||||||||||||V1";

    private final MemoryTarget server = new MemoryTarget();

    @Test
    void theirPatientWhoDoesNotMeetAuCoreIsDeliveredWithoutTheClaim() {
        server.put(theirs().addIdentifier(foreign()));

        server.apply(message("PAS", "ADT^A08", WITH_AN_IHI));

        assertThat(server.patient().getMeta().getProfile()).isEmpty();
        assertThat(server.patient().getIdentifier())
                .map(Identifier::getValue)
                .containsExactly("101", "ZZZ0016", "8003608833357361");
        assertThat(server.warnings()).contains("does not meet AU Core");
    }

    @Test
    void theirPatientGainsTheClaimOnceItIsTrue() {
        Patient patient = theirs();
        patient.getMeta().addProfile("https://wattle.example/patient");
        patient.addExtension("https://wattle.example/ward", new StringType("3"));
        server.put(patient);

        server.apply(message("PAS", "ADT^A08", WITH_AN_IHI));

        assertThat(server.patient().getMeta().hasProfile(CORE_PATIENT)).isTrue();
        assertThat(server.warnings()).isEmpty();
    }

    @Test
    void aForeignNationalNumberOnOurPatientDoesNotHoldAnIhi() {
        server.apply(message("PAS", "ADT^A08", PID));
        server.put(server.patient().addIdentifier(foreign()));

        server.apply(message("PAS", "ADT^A08", WITH_AN_IHI));

        assertThat(server.patient().getIdentifier()).hasSize(3);
        assertThat(server.patient().getMeta().hasProfile(CORE_PATIENT)).isFalse();
        assertThat(server.warnings()).contains("does not meet AU Core");
    }

    @Test
    void theirOtherLanguagesStay() {
        Patient patient = theirs();
        patient.addCommunication().getLanguage().setText("Greek");
        server.put(patient);

        server.apply(message("PAS", "ADT^A08", PID + "|||||||vi"));
        server.apply(message("PAS", "ADT^A08", PID + "|||||||it"));

        assertThat(server.patient().getCommunication())
                .map(spoken -> spoken.getLanguage().getText() + " " + spoken.getPreferred())
                .containsExactly("Greek false", "Italian true");
    }

    @Test
    void theirEditOfAnAllergyOutlastsARepeatAndOurNews() {
        server.apply(message("PAS", "ADT^A08", PID, PENICILLIN));
        AllergyIntolerance edited = server.all(AllergyIntolerance.class).get(0);
        edited.getClinicalStatus().getCodingFirstRep().setCode("resolved").setDisplay(null);
        edited.addNote().setText("Passed a challenge.");
        server.put(edited);

        server.apply(message("PAS", "ADT^A08", PID, PENICILLIN));
        server.apply(message("PAS", "ADT^A08", PID, PENICILLIN, "NTE|1||As a child."));

        AllergyIntolerance allergy = server.all(AllergyIntolerance.class).get(0);
        assertThat(allergy.getClinicalStatus().getCodingFirstRep().getCode()).isEqualTo("resolved");
        assertThat(allergy.getNote()).map(Annotation::getText).containsExactly("As a child.", "Passed a challenge.");
    }

    @Test
    void aReplayTakesNoListBack() {
        List<Incoming> records = List.of(
                message("PAS", "ADT^A08", PID, VISIT, PENICILLIN, "DG1|1||29857009^Chest pain^SCT|||F"),
                message("PAS", "ADT^A08", PID, VISIT, ASPIRIN, "DG1|1||194828000^Angina^SCT|||F"),
                message("PAS", "ADT^A08", PID, VISIT, PENICILLIN));
        records.forEach(server::apply);
        Map<String, String> before = server.json();

        for (int place : List.of(2, 1, 3)) {
            server.replay(place, records.get(place - 1));
            assertThat(server.json()).isEqualTo(before);
        }
        assertThat(server.all(AllergyIntolerance.class)).hasSize(2);
    }

    @Test
    void aLostLedgerDoublesNothing() {
        Incoming record = message(
                "PAS",
                "ADT^A08",
                PID,
                VISIT,
                PENICILLIN,
                "DG1|1||29857009^Chest pain^SCT|||F",
                "PR1|1||33367005^Angiography^SCT||20260201");
        server.apply(record);
        Map<String, String> before = server.json();

        server.ledger().clear();
        server.apply(record);

        assertThat(server.json()).isEqualTo(before);
        assertThat(server.all(Procedure.class)).hasSize(1);
    }

    @Test
    void aMentionLinksToTheirPractitionerAndLeavesThemAlone() {
        Practitioner theirs = new Practitioner()
                .addIdentifier(new Identifier().setSystem(Uris.HPI_I).setValue("8003610833334085"));
        theirs.addName().setFamily("Wren").addGiven("Adeline");
        server.put(theirs.setId("theirs"));
        String before = server.json().get("Practitioner/theirs");

        server.apply(message("PAS", "ADT^A01", PID, VISIT));

        assertThat(server.all(Practitioner.class)).hasSize(1);
        assertThat(server.json().get("Practitioner/theirs")).isEqualTo(before);
        assertThat(server.all(Encounter.class)
                        .get(0)
                        .getParticipantFirstRep()
                        .getIndividual()
                        .getReference())
                .isEqualTo("Practitioner/theirs");
    }

    private static Patient theirs() {
        Patient patient = new Patient()
                .addIdentifier(
                        new Identifier().setSystem("urn:bowerbird:mrn:HOSP").setValue("101"));
        patient.setId("theirs");
        return patient;
    }

    private static Identifier foreign() {
        return Identifiers.typed(
                Uris.IDENTIFIER_TYPE, "NI", "https://standards.digital.health.nz/ns/nhi-id", "ZZZ0016");
    }
}

package au.bowerbird.service;

import static au.bowerbird.harness.Adt.merge;
import static au.bowerbird.harness.Adt.message;
import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.pid;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.SharedGateway.FHIR;
import static au.bowerbird.harness.SharedGateway.GATEWAY;
import static au.bowerbird.harness.SharedGateway.PROXY;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy.Request;
import au.bowerbird.merge.PatientFact;
import java.util.List;
import java.util.function.Function;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Messages in by MLLP, resources out on the real FHIR server. */
class MainJobIT {
    private static final String SEX_AT_BIRTH = "http://snomed.info/sct|1515311000168102";
    private static final String CATEGORY = "http://terminology.hl7.org/CodeSystem/observation-category|survey";
    private static final String FEMALE = "248152002";
    private static final String MALE = "248153007";

    private final String number = newNumber();

    @AfterEach
    void heal() {
        PROXY.heal();
    }

    @Test
    void sexAtBirthIsFoundByEachSearchThatItsProfileRequires() {
        var ihi = Adt.newIhi();
        GATEWAY.deliver(message("A28", pid(ihi + "^^^AUSHIC^NI~" + number, "Nguyen", "F")));

        var patient = "patient=" + FHIR.patient(number).getIdPart();
        for (var query : List.of(
                patient + "&code=" + SEX_AT_BIRTH,
                patient + "&code=http://loinc.org|76689-9",
                patient + "&category=" + CATEGORY,
                patient + "&category=" + CATEGORY + "&date=ge1980-01-01&date=le1980-01-03",
                "patient.identifier=http://ns.electronichealth.net.au/id/hi/ihi/1.0|" + ihi + "&code="
                        + SEX_AT_BIRTH)) {
            assertThat(FHIR.search(Observation.class, query))
                    .as(query)
                    .map(MainJobIT::code)
                    .containsExactly(FEMALE);
        }
        var found = FHIR.search("Observation?" + patient + "&code=" + SEX_AT_BIRTH + "&_revinclude=Provenance:target");
        assertThat(found).map(Resource::fhirType).containsExactly("Observation", "Provenance");
        var provenance = (Provenance) found.get(1);
        assertThat(provenance.getAgentFirstRep().getWho().getDisplay()).isEqualTo("TESTPAS@TEST");
        assertThat(GATEWAY.journal("SELECT record_id FROM record_key WHERE value = '" + number + "'"))
                .containsExactly(
                        provenance.getEntityFirstRep().getWhat().getIdentifier().getValue());
    }

    @Test
    void whatAnotherWriterStoredSurvivesAnUpdate() {
        GATEWAY.deliver(update(number, "Before"));
        var theirs = FHIR.patient(number);
        theirs.addExtension("https://example.org/ward-colour", new StringType("teal"));
        theirs.getMeta().addTag("https://example.org/tags", "vip", null);
        theirs.addGeneralPractitioner(new Reference().setDisplay("Dr Who"));
        FHIR.client().update().resource(theirs).execute();

        GATEWAY.deliver(update(number, "After"));

        var patient = FHIR.patient(number);
        assertThat(patient.getNameFirstRep().getFamily()).isEqualTo("After");
        assertThat(patient.getExtensionString("https://example.org/ward-colour"))
                .isEqualTo("teal");
        assertThat(patient.getMeta().getTag()).hasSize(1);
        assertThat(patient.getGeneralPractitionerFirstRep().getDisplay()).isEqualTo("Dr Who");
    }

    @Test
    void aRecordNumberWithSearchSyntaxInItMatchesOnlyItself() {
        var other = newNumber();
        var awkward = number + " \\F\\$\\E\\\\T\\a=b+%20?#é";
        GATEWAY.deliver(update(number, "First"), update(other, "Second"));

        for (var family : List.of("Created", "Updated")) {
            GATEWAY.deliver(update(number + "," + other, family + "Comma"), update(awkward, family + "Awkward"));
        }

        assertThat(List.of(number, other, number + "," + other, number + " |$\\&a=b+%20?#é"))
                .map(value -> FHIR.patient(value).getNameFirstRep().getFamily())
                .containsExactly("First", "Second", "UpdatedComma", "UpdatedAwkward");
    }

    @Test
    void aMessageThatChangesNothingWritesNothing() {
        GATEWAY.deliver(update(number, "Same"));
        var transactions = PROXY.inject(0, Request::isTransaction, PROXY::forward);
        long delivered = GATEWAY.count("delivered");

        GATEWAY.deliver(update(number, "Same"));

        assertThat(GATEWAY.count("delivered")).isEqualTo(delivered + 1);
        assertThat(transactions).hasValue(0);
    }

    @Test
    void anExactResendIsAcknowledgedAndNotAppliedAgainButAReusedControlIdIs() {
        var first = update(number, "First");

        GATEWAY.deliver(first, update(number, "Second"), first);
        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("Second");

        GATEWAY.deliver(first.replace("First", "Third"));
        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("Third");
    }

    @Test
    void aMergeRetiresTheLoserAndItsNumberThenOnlyFillsTheSurvivorsGaps() {
        var loser = newNumber();
        GATEWAY.deliver(update(number, "Survivor"), update(loser, "Loser"));
        var survivorId = FHIR.patient(number).getIdPart();
        var loserId = FHIR.patient(loser).getIdPart();

        GATEWAY.deliver(merge(number, "Survivor", loser));
        GATEWAY.deliver(update(loser, "Renamed", "OBX|1|ST|90778-2^^LN||they/them||||||F"));

        var survivor = read(survivorId);
        var retired = read(loserId);
        assertThat(survivor.getNameFirstRep().getFamily()).isEqualTo("Survivor");
        assertThat(PatientFact.PRONOUNS.of(survivor)).startsWith("they");
        assertThat(survivor.getLinkFirstRep().getType()).isEqualTo(Patient.LinkType.REPLACES);
        assertThat(survivor.getLinkFirstRep().getOther().getReference()).isEqualTo("Patient/" + loserId);
        assertThat(retired.getActiveElement().getValue()).isFalse();
        assertThat(retired.getLinkFirstRep().getType()).isEqualTo(Patient.LinkType.REPLACEDBY);
        assertThat(retired.getLinkFirstRep().getOther().getReference()).isEqualTo("Patient/" + survivorId);
    }

    @Test
    void twoNewPatientsCanBeMergedInTheTransactionThatCreatesThem() {
        var loser = newNumber();
        PROXY.refuseConnections();
        GATEWAY.send(update(number, "Survivor"), update(loser, "Loser"), merge(number, "Survivor", loser));
        PROXY.heal();
        GATEWAY.awaitDelivery();

        var survivor = FHIR.patient(number);
        var retired =
                read(survivor.getLinkFirstRep().getOther().getReferenceElement().getIdPart());
        assertThat(retired.getLinkFirstRep().getOther().getReference()).isEqualTo("Patient/" + survivor.getIdPart());
    }

    @Test
    void sexAtBirthIsCorrectedAndRetractedInItsOneObservation() {
        GATEWAY.deliver(message("A08", pid(number, "Lee", ""), sexAtBirth(FEMALE, "F")));
        GATEWAY.deliver(message("A08", pid(number, "Lee", ""), sexAtBirth(MALE, "C")));
        assertThat(observations(SEX_AT_BIRTH)).map(MainJobIT::code).containsExactly(MALE);

        GATEWAY.deliver(message("A08", pid(number, "Lee", ""), sexAtBirth(MALE, "W")));
        assertThat(observations(SEX_AT_BIRTH))
                .map(Observation::getStatus)
                .containsExactly(Observation.ObservationStatus.ENTEREDINERROR);
    }

    @Test
    void aCorrectedResultReplacesTheFirst() {
        GATEWAY.deliver(potassium("4.10", "F"));
        GATEWAY.deliver(potassium("5.20", "C"));

        assertThat(observations("http://loinc.org|2823-3")).singleElement().satisfies(result -> {
            assertThat(result.getValueQuantity().getValueElement().getValueAsString())
                    .isEqualTo("5.20");
            assertThat(result.getStatus()).isEqualTo(Observation.ObservationStatus.CORRECTED);
            assertThat(FHIR.search("DiagnosticReport?result=" + result.getIdPart()))
                    .hasSize(1);
        });
    }

    @Test
    void aFindingIsStoredWithItsRecord() {
        GATEWAY.deliver(message("A08", pid(number, "Unmapped", "Q")));

        assertThat(GATEWAY.journal("SELECT source || ' ' || kind || ' ' || field || ' ' || code FROM finding"
                        + " JOIN record_key USING (record_id) WHERE value = '" + number + "'"))
                .contains("TESTPAS@TEST UNMAPPED_CODE PID-8 Q");
    }

    @Test
    void aRecordWhoseNumbersLeadToTwoPatientsIsHeld() {
        var other = newNumber();
        GATEWAY.deliver(update(number, "One"), update(other, "Two"));

        GATEWAY.deliver(update(other + "^^^TEST^MR~" + number, "Both"));

        assertThat(GATEWAY.journal("SELECT status || ' ' || reason FROM record ORDER BY id DESC LIMIT 1"))
                .containsExactly("HELD AMBIGUOUS_PATIENT");
        assertThat(GATEWAY.log()).doesNotContain(number, other);
    }

    @Test
    void aResultHeldForAnotherNameGoesThroughOnceThePatientIsIdentified() {
        long held = GATEWAY.count("held");
        GATEWAY.deliver(update(number, "Unknown").replace("19800102", "19000101"));
        GATEWAY.deliver(potassium("6.8", "F").replace("TESTPAS", "LAB"));
        assertThat(GATEWAY.count("held")).isEqualTo(held + 1);

        GATEWAY.deliver(update(number, "Lee"));

        assertThat(GATEWAY.count("held")).isEqualTo(held);
        assertThat(observations("http://loinc.org|2823-3")).hasSize(1);
    }

    @Test
    void aConflictClosesByItselfWhenTheSourcesAgree() {
        var open = "SELECT other_label FROM conflict WHERE value = '" + number + "'";
        Function<String, String> fromClinic = code ->
                message("A08", pid(number, "Lee", ""), sexAtBirth(code, "F")).replace("TESTPAS", "CLINIC");
        GATEWAY.deliver(message("A08", pid(number, "Lee", ""), sexAtBirth(FEMALE, "F")), fromClinic.apply(MALE));
        assertThat(GATEWAY.journal(open)).containsExactly("Male");

        GATEWAY.deliver(fromClinic.apply(FEMALE));

        assertThat(GATEWAY.journal(open)).isEmpty();
    }

    @Test
    void aMergeThatOnlyTheServerKnowsOfJoinsThePatientsRecords() {
        var loser = newNumber();
        GATEWAY.deliver(update(number, "Survivor"), update(loser, "Loser"));
        var retired = FHIR.patient(loser).setActive(false);
        retired.addLink()
                .setType(Patient.LinkType.REPLACEDBY)
                .setOther(new Reference("Patient/" + FHIR.patient(number).getIdPart()));
        FHIR.client().update().resource(retired).execute();

        GATEWAY.deliver(update(loser, "Loser"));

        assertThat(GATEWAY.http(GATEWAY.request("/api/records?number=" + number))
                        .body())
                .contains(loser);
    }

    @Test
    void healthCoversTheRoutes() {
        var health = GATEWAY.http(GATEWAY.request("/q/health"));

        assertThat(health.statusCode()).isEqualTo(200);
        assertThat(health.body()).contains("\"mllp\"", "\"delivery\"");
    }

    private String potassium(String value, String status) {
        return message(
                        "R01",
                        pid(number, "Lee", "F"),
                        "OBR|1||" + number + "^LAB|2823-3^Potassium^LN|||202503010800+1100" + "|".repeat(18) + status,
                        "OBX|1|NM|2823-3^Potassium^LN||" + value + "|mmol/L|||||" + status)
                .replace("ADT^R01", "ORU^R01");
    }

    private static String sexAtBirth(String code, String status) {
        return "OBX|1|CWE|76689-9^Sex assigned at birth^LN||" + code + "^^SCT||||||" + status;
    }

    private List<Observation> observations(String code) {
        return FHIR.search(Observation.class, "patient=" + FHIR.patient(number).getIdPart() + "&code=" + code);
    }

    private static Patient read(String id) {
        return FHIR.client().read().resource(Patient.class).withId(id).execute();
    }

    private static String code(Observation observation) {
        return observation.getValueCodeableConcept().getCodingFirstRep().getCode();
    }
}

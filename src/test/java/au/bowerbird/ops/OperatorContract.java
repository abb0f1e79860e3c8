package au.bowerbird.ops;

import static au.bowerbird.harness.Adt.newIhi;
import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.person;
import static au.bowerbird.harness.Adt.pronouns;
import static au.bowerbird.harness.Gateway.patiently;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.merge.PatientFact;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An operator's jobs through the API, on either kind of journal. */
abstract class OperatorContract {
    static final FhirServer FHIR = FhirServer.shared();

    final Gateway gateway;
    final String number = newNumber();
    /** A word that no other test has. */
    final String word = "Q"
            + number.replace('0', 'x')
                    .chars()
                    .map(c -> Character.isDigit(c) ? 'g' + c - '0' : c)
                    .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append);

    OperatorContract(Gateway gateway) {
        this.gateway = gateway;
    }

    @Test
    void aPatientsFactsNameTheSourceRecordAndFieldOfEachClaim() {
        gateway.deliver(
                Adt.from("WARD", 1, person(number, word + "^Lee", "19800102"), pronouns("he/him")),
                Adt.from("CLINIC", 2, person(number, word + "^Lee", "19800102"), pronouns("they/them")),
                Adt.from("WARD", 3, person(number, word + "^Lee", "19800102"), pronouns("he/him")));
        var ids = found("number=" + number);

        var fact = fact("pronouns");
        assertThat(fact.get("values").toString()).contains("they/them");
        assertThat(fact.get("claims"))
                .map(claim -> claim.get("source").asText() + " " + claim.get("stands"))
                .containsExactly("CLINIC@TEST true", "WARD@TEST false");
        assertThat(fact.at("/claims/0/record").asLong()).isEqualTo(ids.get(1));
        assertThat(fact.at("/claims/0/field").asText()).startsWith("OBX");
        assertThat(fact.get("history"))
                .map(said ->
                        said.get("record").asLong() + " " + said.get("action").asText())
                .containsExactly(ids.get(0) + " repeated", ids.get(1) + " said", ids.get(2) + " said");
        assertThat(gateway.get("/api/patients/nobody").statusCode()).isEqualTo(404);
    }

    @Test
    void aPatientIsFoundByNumberIhiOrAnyNameAndAMergedNumberFindsTheSurvivor() {
        var ihi = newIhi();
        var loser = newNumber();
        gateway.deliver(
                Adt.from(
                        "PAS",
                        1,
                        person(number + "^^^TEST^MR~" + ihi, "O'" + word + "^Renée", "19800102")
                                .replace(ihi + "^^^TEST^MR", ihi + "^^^AUSHIC^NI")),
                Adt.from("PAS", 1, person(loser, "Former" + word + "^Renee", "19800102")),
                Adt.message("A40", person(number, "O'" + word + "^Renée", "19800102"), "MRG|" + loser + "^^^TEST^MR"));

        for (var q : List.of(
                number.toUpperCase(Locale.ROOT),
                ihi,
                ihi.replaceAll("(\\d{4})\\B", "$1+"),
                loser,
                "renee+o" + word,
                "O'" + word.substring(0, 9) + ",+REN",
                "former" + word)) {
            assertThat(gateway.read("/api/patients?q=" + q).get("patients"))
                    .as(q)
                    .map(patient -> patient.get("id").asText())
                    .containsExactly(patient());
        }
        assertThat(gateway.read("/api/patients?q=%25").get("patients")).isEmpty();
    }

    @Test
    void aDecisionIsChangedListedAgainWhenASourceNewlyDisagreesAndWithdrawn() {
        var pid = person(number, "Decided^Jo", "19800102");
        gateway.deliver(
                Adt.from("WARD", 1, pid, Site.sexAtBirth("F")), Adt.from("THEATRE", 2, pid, Site.sexAtBirth("M")));
        decide("fact=sex-at-birth&value=male&reason=chart");
        decide("fact=sex-at-birth&value=intersex");
        gateway.deliver(Adt.from("WARD", 3, pid, Site.sexAtBirth("F")));
        assertThat(conflicts()).isEmpty();

        gateway.deliver(Adt.from("CLINIC", 4, pid, Site.sexAtBirth("F")));
        assertThat(PatientFact.SEX_AT_BIRTH.of(FHIR.patient(number))).isEqualTo("Intersex");
        assertThat(conflicts()).containsExactly("sex-at-birth CLINIC@TEST");

        decide("fact=sex-at-birth&value=none");
        assertThat(PatientFact.SEX_AT_BIRTH.of(FHIR.patient(number))).isEqualTo("Female");
        assertThat(conflicts()).containsExactly("sex-at-birth THEATRE@TEST");
        assertThat(fact("sex-at-birth").get("history").toString()).contains("local: chart", "withdrew-the-decision");
        gateway.deliver(Adt.from("THEATRE", 5, pid, Site.sexAtBirth("F")));
        assertThat(conflicts()).isEmpty();
    }

    @Test
    void aWrongDeathAndAGenderIdentityAreDecidedApart() {
        var pid = person(number, "Living^Jo", "19800102");
        gateway.deliver(Adt.from("PAS", 1, pid + "|".repeat(21) + "20250101|Y"));
        decide("fact=death&value=alive");
        decide("fact=gender-identity&value=non-binary");
        gateway.deliver(Adt.from("PAS", 2, pid + "|".repeat(21) + "20250101|Y"));
        assertThat(PatientFact.DECEASED.of(FHIR.patient(number))).isEqualTo("false");
        assertThat(conflicts()).isEmpty();

        gateway.deliver(Adt.from(
                "PAS", 3, pid + "|".repeat(21) + "20250303|Y", "OBX|1|CE|76691-5^^LN||446141000124107^^SCT||||||F"));
        assertThat(conflicts()).containsExactlyInAnyOrder("death PAS@TEST", "gender-identity PAS@TEST");
        decide("fact=death&value=none");
        assertThat(PatientFact.DECEASED.of(FHIR.patient(number))).isEqualTo("2025-03-03");
        assertThat(conflicts()).containsExactly("gender-identity PAS@TEST");
        decide("fact=gender-identity&value=non-binary");
        assertThat(conflicts()).isEmpty();

        for (var wrong : List.of(
                "fact=death&value=1979-01-01",
                "fact=death&value=2999-01-01",
                "fact=names&value=x",
                "fact=pronouns&value=zz",
                "fact=pronouns",
                "fact=sex-at-birth&text=x")) {
            assertThat(gateway.post("/api/patients/" + patient() + "/decide?" + wrong, "")
                            .statusCode())
                    .as(wrong)
                    .isEqualTo(400);
        }
    }

    @Test
    void aSourceThatClearsADecidedFactIsListed() {
        var pid = person(number, "Cleared^Jo", "19800102");
        var died = pid + "|".repeat(21) + "20250101|Y";
        var cleared = pid + "|".repeat(21) + "\"\"|\"\"";
        var noPronouns = pronouns("\"\"");
        gateway.deliver(Adt.from("PAS", 1, died, pronouns("she/her")));
        decide("fact=pronouns&value=they");
        decide("fact=death&value=died");
        gateway.deliver(Adt.from("STRANGER", 2, pid, noPronouns));
        assertThat(conflicts()).isEmpty();

        gateway.deliver(Adt.from("PAS", 3, cleared, noPronouns));
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).startsWith("they");
        assertThat(conflicts()).containsExactlyInAnyOrder("pronouns PAS@TEST", "death PAS@TEST");

        decide("fact=pronouns&value=they");
        decide("fact=death&value=alive");
        gateway.deliver(Adt.from("PAS", 4, cleared, noPronouns));
        assertThat(conflicts()).isEmpty();
    }

    @Test
    void aDecisionThatAnotherWriterUndoesIsListed() {
        var pid = person(number, "Undone^Jo", "19800102");
        gateway.deliver(Adt.from("PAS", 1, pid, pronouns("she/her")));
        decide("fact=pronouns&value=they");
        var edited = FHIR.patient(number);
        edited.getExtension().removeIf(entry -> entry.getUrl().endsWith("pronouns"));
        FHIR.client().update().resource(edited).execute();

        gateway.deliver(Adt.from("PAS", 2, pid, pronouns("she/her")));
        assertThat(conflicts()).containsExactly("pronouns operator");
        decide("fact=pronouns&value=they");
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).startsWith("they");
        assertThat(conflicts()).isEmpty();
    }

    @Test
    void aMergedPatientsDecisionIsListedWhenItGivesWayAndGoesBackWithThem() {
        var loser = newNumber();
        var survivor = person(number, "Joined^Jo", "19800102");
        var other = person(loser, "Joined^Jo", "19800102");
        gateway.deliver(Adt.from("PAS", 1, survivor), Adt.from("PAS", 1, other));
        gateway.act("/api/patients/" + FHIR.patient(loser).getIdPart() + "/decide?fact=pronouns&value=they");
        gateway.deliver(
                Adt.message("A40", survivor, "MRG|" + loser + "^^^TEST^MR"),
                Adt.from("PAS", 2, survivor, pronouns("she/her")));
        assertThat(conflicts()).containsExactly("pronouns operator");

        decide("fact=pronouns&value=none");
        assertThat(conflicts()).isEmpty();
        gateway.deliver(Adt.message("A37", survivor, other));
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(loser))).startsWith("they");
        gateway.act("/api/records/replay?number=" + loser);
        gateway.awaitDelivery();
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(loser))).startsWith("they");
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).startsWith("she");
    }

    @Test
    void aNameThatAnotherSourceReplacedIsNotShownAsCleared() {
        gateway.deliver(
                Adt.from("PAS", 1, person(number, "Old^Di", "19800102")),
                Adt.from("ED", 1, person(number, "Old^Di", "19800102")),
                Adt.from("PAS", 2, person(number, "New^Di", "19800102")));
        assertThat(fact("names").get("claims"))
                .map(claim -> claim.get("action").asText() + " "
                        + claim.at("/values/0").asText())
                .containsExactly("said Di New", "since-replaced Di Old");
    }

    @Test
    void recordsAreFoundByNameTypeWordsAndIdInAnyLetterCase() {
        var ihi = newIhi();
        var first = Adt.from(
                "Pas", 1, person(number, word + "^Zoë", "19800102").replace("^MR||", "^MR~" + ihi + "^^^AUSHIC^NI||"));
        gateway.deliver(
                first,
                Adt.from(
                                "Pas",
                                2,
                                "PID|1||" + ihi + "^^^AUSHIC^NI||" + word + "^Zoë||19800102",
                                pronouns("fae/" + word + "faer"))
                        .replace("A08", "A31"),
                Adt.from(
                        "Pas",
                        3,
                        person(number, "Other^Person", "19500101").replace("^TEST^", "^ELSEWHERE^"),
                        "NK1|1|" + word + "^Kin"));
        gateway.send(Adt.from("Pas", 4, person("", word + "^Zoë", "19800102")));
        var all = found("text=" + word.toUpperCase(Locale.ROOT));

        assertThat(all).hasSize(4);
        assertThat(found("name=ZOE+" + word.substring(0, 10))).containsExactly(all.get(0), all.get(2), all.get(3));
        assertThat(found("name=" + word + "&status=refused")).containsExactly(all.get(0));
        assertThat(found("type=adt%5Ea31&text=" + word + "&source=PAS@test")).containsExactly(all.get(2));
        assertThat(found("text=FAE/" + word + "FAER&number=" + number)).containsExactly(all.get(2));
        assertThat(found("id=" + all.get(1))).containsExactly(all.get(1));
        assertThat(found("controlId=" + first.split("\\|", -1)[9].toUpperCase(Locale.ROOT)))
                .containsExactly(all.get(3));
        assertThat(found("number=" + number.toUpperCase(Locale.ROOT) + "&authority=test"))
                .containsExactly(all.get(2), all.get(3));
        assertThat(found("source=nobody")).isEmpty();
        assertThat(found("text=%22" + word + "%22+OR+*+'")).isEmpty();

        var listed = gateway.read("/api/records?id=" + all.get(2)).at("/items/0");
        assertThat(listed.at("/patient/name").asText()).isEqualTo("Zoë " + word);
        assertThat(listed.get("changed").toString()).isEqualTo("[\"Pronouns\"]");
    }

    @Test
    void aSearchIsExportedAsATableOrAsItCameAndReplayed() {
        var messages = List.of(
                Adt.from("PAS", 1, person(number, "=" + word + "^", "19800102")),
                Adt.from("PAS", 2, person(number, "=" + word + "^", "19800102"), pronouns("she/her")));
        gateway.deliver(messages.toArray(String[]::new));

        assertThat(gateway.get("/api/records/export?number=" + number).body().lines())
                .hasSize(3)
                .last()
                .asString()
                .contains(",'=" + word + ",", "delivered,Pronouns");
        assertThat(gateway.get("/api/records/export?format=raw&name=" + word).body())
                .isEqualTo(messages.get(0) + "\n" + messages.get(1) + "\n");

        var version = FHIR.patient(number).getMeta().getVersionId();
        var replay = gateway.act("/api/records/replay?name=" + word);
        assertThat(replay.get("found").asInt()).isEqualTo(2);
        assertThat(replay.get("queued").asInt()).isEqualTo(2);
        Gateway.patiently().until(() -> gateway.read("/api/replays/" + replay.get("id"))
                .get("finished")
                .asBoolean());
        assertThat(FHIR.patient(number).getMeta().getVersionId()).isEqualTo(version);
        assertThat(gateway.read("/api/audit?patient=" + number).findValuesAsText("action"))
                .contains("exported", "replayed");
        assertThat(gateway.read("/api/audit?patient=" + number + "&to=2020-01-01")
                        .get("items"))
                .isEmpty();
        assertThat(gateway.read("/api/audit?limit=1").at("/items/0/detail").asText())
                .startsWith("the audit trail");
    }

    @Test
    void anEditedRecordKeepsItsPlaceBeforeItsPatientsLaterOnes() {
        var refused = Adt.from("PAS", 1, person("", word + "^Early", "19800102"), pronouns("they/them"));
        gateway.send(refused);
        gateway.deliver(Adt.from("PAS", 2, person(number, word + "^Late", "19800102")));
        long id = found("status=refused&name=" + word).get(0);

        assertThat(gateway.post("/api/records/" + id + "/edit", refused).statusCode())
                .isEqualTo(422);
        assertThat(gateway.post(
                                "/api/records/" + id + "/edit?reason=typo",
                                refused.replace("||^^^", "||" + number + "^^^"))
                        .body())
                .contains("\"queued\":2");
        gateway.awaitDelivery();

        assertThat(FHIR.patient(number).getNameFirstRep().getGivenAsSingleString())
                .isEqualTo("Late");
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).startsWith("they");
        assertThat(found("text=" + number)).contains(id);
        assertThat(gateway.get("/api/records/" + id + "/raw").body()).isEqualTo(refused);
        assertThat(gateway.read("/api/records/" + id).at("/acks/0").asText()).contains("MSA|AE|");
        assertThat(gateway.post("/api/records/" + id + "/edit", refused).statusCode())
                .isEqualTo(409);
    }

    @Test
    void aRecordWithAStrangersNumberIsGivenToItsOwnPatientAndStaysThereOnAReplay() {
        var own = newNumber();
        gateway.deliver(
                Adt.from("PAS", 1, person(number, "Holder^Hal", "19500101")),
                Adt.from("PAS", 1, person(own, word + "^Bo", "20010203")),
                Adt.from("LAB", 2, person(number, word + "^Bo", "20010203"), pronouns("they/them")));
        long id = found("status=held&name=" + word).get(0);
        var whose = FHIR.patient(own).getIdPart();

        assertThat(gateway.read("/api/records/" + id + "/assign?with=" + own)
                        .get("candidates")
                        .findValuesAsText("id"))
                .containsExactly(patient(), whose);
        assertThat(gateway.post("/api/records/" + id + "/assign?patient=new", "")
                        .statusCode())
                .isEqualTo(409);
        assertThat(gateway.post("/api/patients/" + patient() + "/erase?confirm=" + number, "")
                        .statusCode())
                .isEqualTo(409);
        gateway.act("/api/records/" + id + "/assign?patient=" + whose);
        gateway.awaitDelivery();
        gateway.act("/api/records/" + id + "/replay");
        gateway.awaitDelivery();

        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(own))).startsWith("they");
        assertThat(PatientFact.IDENTIFIERS.of(FHIR.patient(own))).doesNotContain(number);
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).isEmpty();
        assertThat(found("patient=" + patient())).doesNotContain(id);
        assertThat(found("number=" + own)).hasSize(2).contains(id);
    }

    @Test
    void anErasedPatientIsNowhereInTheJournalAndANamesakeIsUntouched() throws Exception {
        var loser = newNumber();
        gateway.deliver(
                Adt.from("WARD", 1, person(number, word + "^Era", "19800102"), Site.sexAtBirth("F")),
                Adt.from("CLINIC", 2, person(number, word + "^Era", "19800102"), Site.sexAtBirth("M")),
                Adt.from("WARD", 1, person(loser, word + "^Era", "19800102")),
                Adt.message("A40", person(number, word + "^Era", "19800102"), "MRG|" + loser + "^^^TEST^MR"));
        gateway.send(
                Adt.from("WARD", 3, person(number, word + "^Era", "19800102")).replace("ADT^A08", "ZZZ^Z01"));
        var namesake = newNumber();
        gateway.deliver(Adt.from("WARD", 1, person(namesake, "Bystander^Era", "19800102")));
        gateway.send(
                Adt.from("WARD", 4, person(number, word + "^Era", "19800102")).replace("|P|", "|T|"));
        gateway.post(
                "/api/records/" + found("status=refused&name=" + word).get(0) + "/edit",
                Adt.from("WARD", 4, person(newNumber(), "Corrected^Co", "19700102")));
        gateway.awaitDelivery();
        gateway.read("/api/patients?q=" + word);
        var id = patient();
        found("name=" + word + "&number=" + number);
        gateway.read("/api/patients/" + id);

        assertThat(gateway.post("/api/patients/" + id + "/erase?confirm=" + namesake, "")
                        .statusCode())
                .isEqualTo(400);
        assertThat(erase(id)).isEqualTo(5);

        assertThat(everythingStored()).contains(namesake).doesNotContainIgnoringCase(number, loser, word);
        assertThat(gateway.get("/api/patients/" + id).statusCode()).isEqualTo(404);
        assertThat(found("number=" + namesake)).hasSize(1);
        // They may come again, and what the server holds is then taken in.
        gateway.deliver(Adt.from("WARD", 4, person(number, word + "^Era", "19800102")));
        assertThat(fact("sex-at-birth").get("values").toString()).isEqualTo("[\"Female\"]");
    }

    @Test
    void someoneWhoseRecordsWereNeverDeliveredIsErasedFromOneOfThem() throws Exception {
        var pid = person(number, word + "^Una", "19800102");
        var other = newNumber();
        gateway.send(
                Adt.from("WARD", 1, pid).replace("|P|", "|T|"),
                Adt.from("WARD", 2, pid).replace("ADT^A08", "ZZZ^Z01"),
                Adt.from("WARD", 2, person(other, "Bystander^Una", "19800102")).replace("|P|", "|T|"));
        gateway.act("/api/delivery/pause");
        gateway.send(Adt.from("WARD", 3, pid));
        var ids = found("name=" + word);
        var erase = "/api/records/" + ids.get(ids.size() - 1) + "/erase?confirm=";
        assertThat(gateway.post(erase + number, "").statusCode())
                .as("while one is pending")
                .isEqualTo(409);
        gateway.act("/api/records/" + found("status=pending&name=" + word).get(0) + "/hold");
        gateway.act("/api/delivery/resume");

        assertThat(gateway.post(erase + other, "").statusCode()).isEqualTo(400);
        assertThat(gateway.act(erase + number).get("records").asInt()).isEqualTo(3);

        assertThat(everythingStored()).contains(other).doesNotContainIgnoringCase(number, word);
    }

    @Test
    void aRefusedRecordWithNoNumberIsErasedAloneAndOneOfAKnownPatientErasesThem() throws Exception {
        var pid = person(number, "Known^Kit", "19800102");
        gateway.deliver(Adt.from("WARD", 1, pid));
        gateway.send(
                Adt.from("WARD", 2, pid).replace("|P|", "|T|"),
                Adt.from("WARD", 1, "PID|1||||" + word + "^Nil"),
                Adt.from("WARD", 1, "PID|1||||Numberless^Nil"));
        long alone = found("name=" + word).get(0);

        assertThat(gateway.act("/api/records/" + alone + "/erase?confirm=" + alone)
                        .get("records")
                        .asInt())
                .isEqualTo(1);
        assertThat(everythingStored()).contains("Numberless", number).doesNotContainIgnoringCase(word);

        var refused = "/api/records/" + found("status=refused&text=" + number).get(0) + "/erase";
        assertThat(gateway.read(refused).at("/patient/id").asText()).isEqualTo(patient());
        assertThat(gateway.act(refused + "?confirm=" + number).get("records").asInt())
                .isEqualTo(2);
        assertThat(everythingStored()).doesNotContain(number);
    }

    @Test
    void aRefusedRecordLeadsToItsPatientByAnyOfItsNumbersButNeverByAMedicareNumber() throws Exception {
        var ihi = newIhi();
        var elsewhere = newNumber();
        var child = newNumber();
        var medicare = "2123456701^^^AUSHIC^MC~";
        gateway.deliver(Adt.from(
                "WARD",
                1,
                pid(elsewhere + "^^^GUM&1.2.36.1.9&ISO^MR~" + ihi + "^^^AUSHIC^NI", word + "^Mary", "19800102")));
        long first = refused(pid(medicare + number + "^^^^MR~" + ihi + "^^^AUSHIC^NI", word + "^Mary", "19800102"));
        refused(pid(number + "^^^^MR", word + "^Mary", "19800102"));
        refused(pid(medicare + child + "^^^^MR", "Child^Tom", "20150102"));

        assertThat(gateway.act("/api/records/" + first + "/erase?confirm=" + number)
                        .get("records")
                        .asInt())
                .isEqualTo(3);

        assertThat(everythingStored()).contains(child).doesNotContainIgnoringCase(number, elsewhere, ihi, word);
    }

    @Test
    void aRecordWhoseNumberMayBeSomeoneElsesIsErasedAlone() {
        var twice = newNumber();
        gateway.deliver(
                Adt.from("WARD", 1, person(number, "Owner^Olly", "19800102")),
                Adt.from("WARD", 1, pid(twice + "^^^RCH&1.2.4&ISO^MR", "Oidd^Dan", "19700102")));
        for (long record : List.of(
                refused(person(number, "Typo^Tess", "19330102")),
                refused(person(number, "Owner^Twin", "19800102")),
                refused(person(number, "Li^Na", "")),
                refused("PID|1||||Numberless^Fay\r" + person(number, "Owner^Olly", "19800102")),
                refused(pid(twice + "^^^RCH&1.2.3&ISO^MR", "Oidc^Cat", "19900102")))) {
            var erased = gateway.act("/api/records/" + record + "/erase?confirm=" + record);

            assertThat(erased.get("records").asInt()).isEqualTo(1);
            assertThat(erased.get("remaining").toString()).contains("Only this record");
        }
        for (var kept : List.of(number, twice)) {
            assertThat(found("status=delivered&text=" + kept)).hasSize(1);
            assertThat(gateway.read("/api/patients?q=" + kept).get("patients")).hasSize(1);
        }
    }

    @Test
    void erasingSomeoneWithNoPageLeavesAnotherHospitalsPatientAndWhatTheLedgerKnowsOfAuthorities() {
        var known = newNumber();
        gateway.deliver(
                Adt.from("WARD", 1, pid(newNumber() + "^^^" + word + "&1.2.36.1.3&ISO^MR", "First^Fay", "19700102")),
                Adt.from("WARD", 1, pid(known + "^^^" + word + "^MR", "Byname^Bea", "19800102")));
        long adams = refused(pid(number + "^^^A^MR", "Adams^John", "19600102"));
        long baker = refused(pid(number + "^^^^MR", "Baker^John", "19610102"));

        gateway.act("/api/records/" + adams + "/erase?confirm=" + number);

        assertThat(found("text=" + number)).containsExactly(baker);
        gateway.deliver(Adt.from("WARD", 2, pid(known + "^^^&1.2.36.1.3&ISO^MR", "Byname^Bea", "19800102")));
        assertThat(gateway.read("/api/patients?q=" + known).get("patients")).hasSize(1);
    }

    @Test
    void anErasedNumberIsNotLeftUnderAnotherSpellingOfItsAuthority() throws Exception {
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^ASH&1.2.36.1.8&ISO^MR", word + "^Oda", "19800102")));
        var id = gateway.read("/api/patients?q=" + number).at("/patients/0/id").asText();

        gateway.act("/api/patients/" + id + "/erase?confirm=" + number);

        assertThat(everythingStored()).doesNotContainIgnoringCase(number, word);
    }

    @Test
    void aPlaceholderNameDoesNotReachTheSameNumberAtAnotherHospital() {
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^B^MR", "Unknown^Male", "")));
        long other = refused(pid(number + "^^^C^MR", "Unknown^Male", ""));
        long record = refused(pid(number + "^^^A^MR", "Unknown^Male", ""));

        var erased = gateway.act("/api/records/" + record + "/erase?confirm=" + number);

        assertThat(erased.get("records").asInt()).isEqualTo(1);
        assertThat(found("text=" + number)).hasSize(2).contains(other);
    }

    @Test
    void aMentionOutsidePid3GoesIfItWasRefusedAndIsReportedIfItWasDelivered() {
        var ihi = newIhi();
        var baby = newNumber();
        var mother = "|".repeat(13) + number + "^^^TEST^MR\rNK1|1|" + word + "^Mai";
        gateway.deliver(
                Adt.from("WARD", 1, pid(number + "^^^TEST^MR~" + ihi + "^^^AUSHIC^NI", word + "^Mai", "19900102")),
                Adt.from("WARD", 1, person(baby, "Baby^Bo", "20250102") + mother));
        long delivered = found("number=" + baby).get(0);
        refused(person(baby, "Baby^Bo", "20250102") + mother);
        refused(pid(ihi.replaceAll("(\\d{4})\\B", "$1 ") + "^^^AUSHIC^NI", word + "^Mai", "19900102"));

        var erased = gateway.act("/api/patients/" + patient() + "/erase?confirm=" + number);

        assertThat(erased.get("records").asInt()).isEqualTo(3);
        assertThat(erased.get("remaining").toString()).contains("someone else's: " + delivered + ".");
        assertThat(found("text=" + word)).containsExactly(delivered);
    }

    @Test
    void erasingSomeoneWithAShortNameListsWhatStillMentionsThemAndBlanksSearchesForIt() throws Exception {
        gateway.deliver(
                Adt.from("WARD", 1, pid(number + "^^^TEST^MR", "Xu^Qi", "19900102")),
                Adt.from(
                        "WARD",
                        2,
                        pid("B" + number + "^^^TEST^MR", word + "^Baby", "20260102") + "\rNK1|1|Xu^Qi|MTH|" + number));
        var id = gateway.read("/api/patients?q=" + number).at("/patients/0/id").asText();
        found("name=xu");

        var erased = gateway.act("/api/patients/" + id + "/erase?confirm=" + number);

        assertThat(erased.get("remaining").toString())
                .contains("someone else's: " + found("name=" + word).get(0));
        assertThat(gateway.read("/api/audit").toString()).doesNotContain("name=xu");
    }

    @ParameterizedTest
    @CsvSource({"^^^RCH&1.2.4&ISO^MR, N^^^RCH&1.2.3&ISO^MR", "^^^TEST^MR, XN^^^TEST^MR~N^^^TEST^PI"})
    void erasingSparesTheOlderAndRefusedRecordsOfAPatientWhoseNumberIsSpeltAlike(String dans, String cats)
            throws Exception {
        var cat = pid(cats.replace("N^", number + "^"), word + "^Cat", "19900102");
        gateway.deliver(
                Adt.from("WARD", 1, pid(number + dans, "Dan" + word + "^Dan", "19700102")),
                Adt.from("WARD", 2, cat),
                Adt.from("WARD", 3, cat));
        gateway.send(Adt.from("WARD", 4, cat).replace("ADT^A08", "ADT^A40"));
        fileUnderTheFirstKey();
        var dansId = idOf("dan" + word);
        var catsId = idOf(word);

        assertThat(erase(dansId)).isEqualTo(1);

        assertThat(found("patient=" + catsId)).hasSize(3);
        assertThat(erase(catsId)).isEqualTo(3);
        assertThat(everythingStored()).doesNotContainIgnoringCase(number, word);
    }

    @ParameterizedTest
    @CsvSource({"^^^RCH&1.2.4&ISO^MR, N^^^RCH&1.2.3&ISO^MR", "^^^TEST^MR, XN^^^TEST^MR~N^^^TEST^PI"})
    void twoPatientsWhoseNumbersAreSpeltAlikeHaveTheirOwnRecordsAndAreErasedApart(String dans, String cats)
            throws Exception {
        var cat = pid(cats.replace("N^", number + "^"), word + "^Cat", "19900102");
        gateway.deliver(
                Adt.from("WARD", 1, pid(number + dans, "Dan" + word + "^Dan", "19700102")), Adt.from("WARD", 2, cat));
        var dansId = idOf("dan" + word);
        var catsId = idOf(word);
        assertThat(found("patient=" + dansId)).hasSize(1).isEqualTo(found("name=dan" + word));
        assertThat(found("patient=" + catsId)).hasSize(1).isEqualTo(found("name=" + word));

        assertThat(erase(dansId)).isEqualTo(1);
        gateway.act("/api/records/" + found("patient=" + catsId).get(0) + "/replay");
        gateway.deliver(Adt.from("WARD", 3, cat));
        assertThat(erase(catsId)).isEqualTo(2);

        assertThat(everythingStored()).doesNotContainIgnoringCase(number, word);
    }

    @Test
    void aMergeFromANumberThatIsSpeltLikeAnothersAndAMessageAboutBothAreFiledRightly() {
        var dan = pid(number + "^^^TEST^MR", "Dan" + word + "^Dan", "19700102");
        var cat = pid(number + "^^^TEST^PI", word + "^Cat", "19900102");
        gateway.deliver(Adt.from("WARD", 1, dan), Adt.from("WARD", 2, cat));
        gateway.deliver(Adt.from("WARD", 3, dan, cat).replace("ADT^A08", "ADT^A17"));
        var dans = "patient=" + idOf("dan" + word);
        var cats = "patient=" + idOf(word);
        assertThat(found(dans)).hasSize(2);
        assertThat(found(cats)).hasSize(2).containsAnyElementsOf(found(dans));

        gateway.deliver(Adt.from(
                        "WARD",
                        4,
                        pid("X" + number + "^^^TEST^MR", word + "^Cat", "19900102"),
                        "MRG|" + number + "^^^TEST^PI")
                .replace("ADT^A08", "ADT^A40"));
        fileUnderTheFirstKey();

        assertThat(found(dans)).hasSize(2);
        assertThat(found(cats)).hasSize(3);
    }

    @Test
    void namesakesUnderTwoAuthoritiesOfOneNameKeepTheirOwnRecords() {
        gateway.deliver(
                Adt.from("WARD", 1, pid(number + "^^^RCH&1.2.3&ISO^MR", word + "^Male", "")),
                Adt.from("WARD", 2, pid(number + "^^^RCH&1.2.4&ISO^MR", word + "^Male", "")));
        fileUnderTheFirstKey();

        var patients = gateway.read("/api/patients?q=" + word).get("patients").findValuesAsText("id");

        assertThat(patients.stream().map(id -> found("patient=" + id)))
                .hasSize(2)
                .doesNotHaveDuplicates()
                .allMatch(records -> records.size() == 1);
    }

    @Test
    void erasingSparesAndListsARefusedRecordWithTheirNumberAndSomeoneElsesNameAndBirthDate() {
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^TEST^MR", "Dan" + word + "^Dan", "19700102")));
        gateway.send(Adt.from("WARD", 2, pid(number + "^^^TEST^PI", word + "^Cat", "19900102"))
                .replace("ADT^A08", "ADT^A40"));
        var dansId = idOf("dan" + word);

        var erased = gateway.act("/api/patients/" + dansId + "/erase?confirm=" + number);

        assertThat(erased.get("records").asInt()).isEqualTo(1);
        assertThat(erased.get("remaining").toString())
                .contains("someone else's: " + found("name=" + word).get(0));
    }

    @ParameterizedTest
    @CsvSource({
        "^^^RCH&1.2.3&ISO^MR, ^^^RCH&1.2.4&ISO^MR, ''",
        "^^^TEST^MR, ^^^TEST^PI, 19900102",
        "^^^TEST^PI, ^^^TEST^MR, 19900102"
    })
    void aStrangerWhoseNumberIsSpeltLikeAnErasedPatientsDoesNotOverwriteThem(String dans, String cats, String born)
            throws Exception {
        gateway.deliver(Adt.from("WARD", 1, pid(number + dans, "Dan" + word + "^Dan", "19700102")));
        var dansId = idOf("dan" + word);
        gateway.act("/api/patients/" + dansId + "/erase?confirm=" + number);
        assertThat(everythingStored()).doesNotContainIgnoringCase(number, word);

        gateway.deliver(Adt.from("WARD", 2, pid(number + cats, word + "^Cat", born)));

        assertThat(idOf(word)).isNotEmpty().isNotEqualTo(dansId);
        gateway.deliver(Adt.from("WARD", 3, pid(number + dans, "Dan" + word + "^Dan", "19700102")));
        assertThat(idOf("dan" + word)).isEqualTo(dansId);
    }

    @Test
    void aStrangersHeldRecordOutlivesAnErasureAndThenMakesItsOwnPatient() {
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^RCH&1.2.3&ISO^MR", "Dan" + word + "^Dan", "19700102")));
        gateway.act("/api/delivery/pause");
        gateway.send(Adt.from("WARD", 2, pid(number + "^^^RCH&1.2.4&ISO^MR", word + "^Cat", "")));
        long cats = found("name=" + word).get(0);
        gateway.act("/api/records/" + cats + "/hold");
        gateway.act("/api/delivery/resume");
        var dansId = idOf("dan" + word);

        assertThat(erase(dansId)).isEqualTo(1);
        gateway.act("/api/records/" + cats + "/replay");
        gateway.awaitDelivery();

        assertThat(idOf(word)).isNotEmpty().isNotEqualTo(dansId);
    }

    @ParameterizedTest
    @CsvSource({
        "^^^RCH&1.2.3&ISO^MR, ^^^RCH&1.2.4&ISO^MR, Cat, ''",
        "^^^RCH&1.2.3&ISO^MR, ^^^RCH&1.2.4&ISO^MR, Dan, 19900102",
        "^^^TEST^MR, ^^^TEST^PI, Cat, 19900102"
    })
    void aStrangersUndeliveredRecordIsNotListedAsThatOfAPatientWithALikeNumber(
            String dans, String cats, String given, String born) {
        gateway.deliver(
                Adt.from("WARD", 1, pid(number + dans + "~X" + number + "^^^OTHER^MR", word + "^Dan", "19700102")));
        var dansId = idOf(word);
        long own = found("name=" + word).get(0);
        gateway.act("/api/delivery/pause");
        try {
            gateway.send(Adt.from("WARD", 2, pid(number + cats, word + "^" + given, born)));
            long strangers = found("name=" + word).get(0);
            for (var step : List.of("hold", "discard", "replay", "hold")) {
                assertThat(found("patient=" + dansId + "&limit=1")).containsExactly(own);
                assertThat(found("number=X" + number)).containsExactly(own);
                assertThat(found("number=" + number)).containsExactly(strangers, own);
                assertThat(gateway.get("/api/records/export?patient=" + dansId)
                                .body()
                                .lines())
                        .hasSize(2);
                assertThat(gateway.read("/api/records/" + strangers)
                                .at("/record/patient")
                                .toString())
                        .contains(given)
                        .doesNotContain(dansId);
                assertThat(gateway.read("/api/audit?patient=" + dansId).findValuesAsText("record"))
                        .doesNotContain("" + strangers);
                assertThat(gateway.read("/api/audit?patient=" + number).findValuesAsText("record"))
                        .contains("" + strangers);
                gateway.act("/api/records/" + strangers + "/" + step);
            }
            assertThat(erase(dansId)).isEqualTo(1);
            gateway.act("/api/records/" + strangers + "/discard");
        } finally {
            gateway.act("/api/delivery/resume");
        }
    }

    @Test
    void erasingSomeoneWithAShortNumberSparesRefusedRecordsThatHaveItByChance() {
        gateway.deliver(Adt.from("WARD", 1, pid("1^^^G" + number + "^MR", word + "^Ann", "19800101")));
        long own = refused(pid("1^^^G" + number + "^MR", word + "^Ann", "19800101"));
        long relative =
                refused(pid("X" + number + "^^^TEST^MR", "Ives^Ian", "20200101") + "\rNK1|1|" + word + "^Ann|MTH");
        long namesake = refused(pid("Y" + number + "^^^TEST^MR", word + "^Ann", "20010203"));
        assertThat(found("patient=" + idOf(word))).hasSize(2).contains(own);

        var erased = gateway.act("/api/patients/" + idOf(word) + "/erase?confirm=1");

        assertThat(erased.get("records").asInt()).isEqualTo(2);
        assertThat(erased.get("remaining").toString()).contains("" + relative, "" + namesake);
        assertThat(found("text=" + word)).containsExactly(namesake, relative);
    }

    @Test
    void erasingSparesANumberOfAnotherTypeWithAnotherNameAndNoBirthDate() {
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^TEST^MR", "Dan" + word + "^Dan", "19700102")));
        long cats = refused(pid(number + "^^^TEST^PI", word + "^Cat", ""));

        assertThat(erase(idOf("dan" + word))).isEqualTo(1);

        assertThat(found("name=" + word)).containsExactly(cats);
    }

    @Test
    void aRefusedRowIsInItsOwnPatientsListAndGoesWithThem() throws Exception {
        var rows =
                "MRN,Surname,Given Names,DOB\n%1$s,%2$s,Eve,25/01/1981\n%1$s,%2$s,Eve,99/99/1981\nX%1$s,%2$s,Eve,99/99/2001\n"
                        .formatted(number, word);
        gateway.post("/api/files?name=" + newNumber() + ".csv", rows);
        patiently().until(() -> found("text=" + word).size() == 3);
        gateway.awaitDelivery();
        assertThat(found("status=refused&text=" + word)).hasSize(2);

        assertThat(found("patient=" + idOf(word))).hasSize(2).isEqualTo(found("number=" + number));
        assertThat(erase(idOf(word))).isEqualTo(2);
        assertThat(found("text=" + word)).hasSize(1).isEqualTo(found("number=X" + number));
    }

    @Test
    void aPendingRecordThatIdentifiesAnUnknownPatientIsInTheirList() {
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^TEST^MR", word + "^Male", "19000101")));
        gateway.act("/api/delivery/pause");
        try {
            gateway.send(Adt.from("WARD", 2, pid(number + "^^^TEST^MR", "Real^Ray", "19620202")));

            assertThat(found("patient=" + idOf(word))).hasSize(2);
        } finally {
            gateway.act("/api/delivery/resume");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.2.", "1.2.36.1."})
    void aRecordThatMayBeEitherOfTwoPatientsIsInBothListsAndStopsTheirErasure(String oid) {
        var authority = "^^^G" + number;
        gateway.deliver(
                Adt.from(
                        "WARD", 1, pid(number + authority + "&" + oid + "3&ISO^MR", "Dan" + word + "^Dan", "19700102")),
                Adt.from("WARD", 2, pid(number + authority + "&" + oid + "4&ISO^MR", word + "^Cat", "19900102")),
                Adt.from("WARD", 3, pid(number + authority + "^MR", "Newer^Cat", "19900102")));
        long held = found("status=held&number=" + number).get(0);

        for (var id : List.of(idOf("dan" + word), idOf(word))) {
            assertThat(found("patient=" + id)).hasSize(2).contains(held);
            assertThat(gateway.post("/api/patients/" + id + "/erase?confirm=" + number, "")
                            .statusCode())
                    .isEqualTo(409);
        }
        gateway.act("/api/records/" + held + "/discard");
    }

    @ParameterizedTest
    @CsvSource({"1.2., 0", "1.2., 1", "G, 0", "G, 1"})
    void erasingOneOfTwoNamesakesWithOneNumberTakesOnlyWhatHasTheirBirthDate(String oid, int erased) {
        var authority = number + "^^^G" + number;
        var name = word + "^Cat";
        var births = List.of("19700102", "19900102");
        for (int i = 0; i < 2; i++) {
            gateway.deliver(Adt.from("WARD", 1 + i, pid(numbersOfNamesake(i, oid), name, births.get(i))));
        }
        var left = new ArrayList<>(found("number=N" + (1 - erased) + number));
        for (var born : List.of(births.get(0), births.get(1), "")) {
            var unsure = pid(authority + "^MR", name, born);
            gateway.deliver(Adt.from("WARD", 3, unsure));
            long held = found("status=held&number=" + number).get(0);
            gateway.act("/api/records/" + held + "/discard");
            long refused = refused(unsure);
            if (!born.equals(births.get(erased))) {
                left.addAll(List.of(held, refused));
            }
        }
        left.add(refused("NTE|1||" + number + " Cat " + word));
        refused(pid(authority + "^MR~N" + erased + number + "^^^OTHER^MR", name, "")); // a second number tells whose

        var answer = gateway.act("/api/patients/" + idOf("N" + erased + number) + "/erase?confirm=" + number);

        assertThat(answer.get("records").asInt()).isEqualTo(4);
        assertThat(found("text=" + word)).hasSize(6).containsExactlyInAnyOrderElementsOf(left);
        assertListsAsLeft(answer, left);
    }

    @ParameterizedTest
    @CsvSource({"1.2., ''", "1.2., 19900102", "G, ''", "G, 19900102"})
    void aDeliveredRecordStaysItsPatientsWhenANamesakeWithALikeNumberComesLater(String oid, String born) {
        var name = word + "^Cat";
        gateway.deliver(Adt.from("WARD", 2, pid(numbersOfNamesake(0, oid), name, "19700102")));
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^G" + number + "^MR", name, born)));
        var firsts = found("status=delivered&name=" + word);
        gateway.deliver(Adt.from("WARD", 3, pid(numbersOfNamesake(1, oid), name, born)));

        assertThat(found("patient=" + idOf("N0" + number))).hasSize(2).isEqualTo(firsts);
        assertThat(erase(idOf("N1" + number))).isEqualTo(1);
        assertThat(found("name=" + word)).isEqualTo(firsts);
        assertThat(erase(idOf("N0" + number))).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"1.2., 0", "1.2., 1", "G, 0", "G, 1"})
    void erasingSparesWhatIsNumberedAsAnothersEvenWithTheSameNameAndBirthDate(String oid, int erased) {
        var name = word + "^Cat";
        var plain = number + "^^^G" + number + "^MR";
        int other = 1 - erased;
        gateway.deliver(Adt.from("WARD", 1, pid(numbersOfNamesake(0, oid), name, "19700102")));
        gateway.deliver(Adt.from("WARD", 2, pid(numbersOfNamesake(1, oid), name, "19700102")));
        var left = new ArrayList<>(found("number=N" + other + number));
        left.add(refused(pid(numbersOfNamesake(other, oid).split("~", -1)[0], name, "19700102")));
        left.add(refused(pid(plain + "~N" + other + number + "^^^OTHER^MR", name, "19700102")));
        long doubtful = refused(pid(plain, "Zed^Zoe", "20000102"));
        left.add(doubtful);
        var id = idOf("N" + erased + number);
        assertThat(found("patient=" + id)).hasSize(2).contains(doubtful);

        var answer = gateway.act("/api/patients/" + id + "/erase?confirm=" + number);

        assertThat(answer.get("records").asInt()).isEqualTo(1);
        assertListsAsLeft(answer, left);
    }

    @Test
    void aRefusedRecordIsFoundByItsNumberAndInItsOwnPatientsListAlone() {
        var dan = pid(number + "^^^TEST^MR", "Dan" + word + "^Dan", "19700102");
        long dans = refused(dan);
        long cats = refused(pid(number + "^^^TEST^PI", word + "^Cat", "19900102"));
        long elsewhere = refused(pid(number + "^^^OTHER^MR", word + "^Eve", "19700102"));
        refused(pid("X" + number + "^^^TEST^MR", word + "^Baby", "20260102") + "|||" + number + " Ash St");
        assertThat(found("name=" + word)).hasSize(3);
        assertThat(found("number=" + number)).containsExactly(elsewhere, cats, dans);

        gateway.deliver(Adt.from("WARD", 2, dan));

        assertThat(found("patient=" + idOf("dan" + word))).hasSize(2).contains(dans);
        assertThat(found("number=" + number)).hasSize(4);
    }

    @Test
    void pendingRecordsOfTwoPatientsWithLikeNumbersAreEachListedAsTheirOwn() {
        var dan = pid(number + "^^^RCH&1.2.3&ISO^MR", "Dan" + word + "^Dan", "19700102");
        var cat = pid(number + "^^^RCH&1.2.4&ISO^MR", word + "^Cat", "19900102");
        gateway.deliver(Adt.from("WARD", 1, dan), Adt.from("WARD", 2, cat));
        gateway.act("/api/delivery/pause");
        try {
            gateway.send(Adt.from("WARD", 3, dan));
            gateway.send(Adt.from("WARD", 4, cat));
            gateway.send(Adt.from(
                            "WARD",
                            5,
                            pid("X" + number + "^^^TEST^MR", word + "^Cat", "19900102"),
                            "MRG|" + number + "^^^RCH&1.2.4&ISO^MR")
                    .replace("ADT^A08", "ADT^A40"));

            assertThat(found("patient=" + idOf("dan" + word))).hasSize(2).isEqualTo(found("name=dan" + word));
            assertThat(found("patient=" + idOf(word))).hasSize(3).isEqualTo(found("name=" + word));
        } finally {
            gateway.act("/api/delivery/resume");
        }
    }

    @Test
    void aRecordOfAnErasedPatientIsNotTakenForThatOfOneWithALikeNumber() {
        var cat = pid(number + "^^^RCH&1.2.4&ISO^MR", word + "^Cat", "");
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^RCH&1.2.3&ISO^MR", "Dan" + word + "^Dan", "")));
        gateway.deliver(Adt.from("WARD", 2, cat));
        erase(idOf(word));
        long cats = refused(cat);

        assertThat(erase(idOf("dan" + word))).isEqualTo(1);

        assertThat(found("name=" + word)).containsExactly(cats);
    }

    @ParameterizedTest
    @CsvSource({"MR, PI, ''", "PI, MR, ''", "MR, PI, 19551345"})
    void aNumberOfAnotherTypeWithAnotherNameAndNoBirthDateIsHeldUntilAssigned(String dans, String cats, String born) {
        gateway.deliver(
                Adt.from("WARD", 1, pid(number + "^^^TEST^" + dans, "Dan" + word + "^Dan", "19700102")),
                Adt.from("WARD", 2, pid(number + "^^^TEST^" + cats, word + "^Cat", born)));

        var held = found("status=held&name=" + word);
        assertThat(held).hasSize(1);
        assertThat(idOf(word)).isEmpty();

        gateway.act("/api/records/" + held.get(0) + "/assign?patient=" + idOf("dan" + word));
        gateway.awaitDelivery();
        assertThat(idOf(word)).isEqualTo(idOf("dan" + word));
    }

    @Test
    void erasingTheLaterOfTwoPatientsWithLikeNumbersStillKeepsThemApart() {
        var cat = pid(number + "^^^RCH&1.2.4&ISO^MR", word + "^Cat", "");
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^RCH&1.2.3&ISO^MR", "Dan" + word + "^Dan", "")));
        gateway.deliver(Adt.from("WARD", 2, cat));
        var catsId = idOf(word);

        assertThat(erase(catsId)).isEqualTo(1);
        gateway.deliver(Adt.from("WARD", 3, cat));

        assertThat(idOf(word)).isEqualTo(catsId).isNotEqualTo(idOf("dan" + word));
    }

    @Test
    void aMergeFromAPiLeavesAStrangerWhoHasThatMr() {
        gateway.deliver(Adt.from("WARD", 1, pid(number + "^^^TEST^MR", "Dan" + word + "^Dan", "19700102")));
        var cat = pid("X" + number + "^^^TEST^MR", word + "^Cat", "19900102");
        gateway.deliver(
                Adt.from("WARD", 2, cat),
                Adt.from("WARD", 3, cat, "MRG|" + number + "^^^TEST^PI").replace("ADT^A08", "ADT^A40"));

        var dansId = idOf("dan" + word);

        assertThat(dansId).isNotEqualTo(idOf(word));
        assertThat(found("patient=" + dansId)).isEqualTo(found("name=dan" + word));
    }

    /** An earlier release left each record under the key that it came with. */
    private void fileUnderTheFirstKey() {
        Jdbi.create(journalUrl()).useHandle(handle -> {
            var plain = handle.select(
                            "SELECT system FROM record_key WHERE value = ? ORDER BY record_id LIMIT 1", number)
                    .mapTo(String.class)
                    .one();
            handle.execute(
                    "INSERT INTO record_key (record_id, value, system) SELECT record_id, value, ? FROM record_key WHERE value = ? ON CONFLICT DO NOTHING",
                    plain,
                    number);
            handle.execute("DELETE FROM record_key WHERE value = ? AND system <> ?", number, plain);
        });
    }

    private static String pid(String identifiers, String name, String born) {
        return "PID|1||" + identifiers + "||" + name + "||" + born + "|F";
    }

    /** Patients 0 and 1 have one number from two authorities of one name, and a second number each. */
    private String numbersOfNamesake(int which, String oid) {
        return number + "^^^G" + number + "&" + oid + (3 + which) + "&ISO^MR~N" + which + number + "^^^OTHER^MR";
    }

    private static void assertListsAsLeft(JsonNode erasure, List<Long> records) {
        assertThat(erasure.get("remaining").toString())
                .contains(records.stream().map(String::valueOf).collect(joining(", ", "someone else's: ", ".")));
    }

    private long refused(String pid) {
        gateway.send(Adt.from("WARD", 1, pid).replace("ADT^A08", "SIU^S12"));
        return gateway.read("/api/records?status=refused&limit=1")
                .at("/items/0/id")
                .asLong();
    }

    abstract String everythingStored() throws Exception;

    abstract String journalUrl();

    /** Every cell of every table, with what is gzipped unpacked. */
    static String dump(String url, String tablesQuery) throws Exception {
        var text = new StringBuilder();
        try (var handle = Jdbi.open(url)) {
            for (var table : handle.select(tablesQuery).mapTo(String.class).list()) {
                for (var row :
                        handle.select("SELECT * FROM " + table).mapToMap().list()) {
                    for (var cell : row.values()) {
                        text.append(cell instanceof byte[] bytes ? textOf(bytes) : cell)
                                .append('\n');
                    }
                }
            }
        }
        return text.toString();
    }

    private static String textOf(byte[] bytes) throws IOException {
        boolean isPacked = bytes.length > 20 && bytes[0] == 0x1f && bytes[1] == (byte) 0x8b && bytes[2] == 8;
        return new String(
                isPacked ? new GZIPInputStream(new ByteArrayInputStream(bytes)).readAllBytes() : bytes, ISO_8859_1);
    }

    private List<Long> found(String query) {
        return gateway.read("/api/records?" + query)
                .get("items")
                .valueStream()
                .map(record -> record.get("id").asLong())
                .toList();
    }

    private String idOf(String name) {
        return gateway.read("/api/patients?q=" + name).at("/patients/0/id").asText();
    }

    /** Gives the number of records that went. */
    private int erase(String id) {
        return gateway.act("/api/patients/" + id + "/erase?confirm=" + number)
                .get("records")
                .asInt();
    }

    private String patient() {
        return FHIR.patient(number).getIdPart();
    }

    private JsonNode fact(String name) {
        return gateway.read("/api/patients/" + patient())
                .get("facts")
                .valueStream()
                .filter(fact -> fact.get("fact").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private void decide(String query) {
        gateway.act("/api/patients/" + patient() + "/decide?" + query);
        gateway.awaitDelivery();
    }

    private List<String> conflicts() {
        return gateway.read("/api/conflicts")
                .get("conflicts")
                .valueStream()
                .filter(open -> open.at("/patient/value").asText().equals(number))
                .map(open -> open.get("fact").asText() + " "
                        + open.at("/other/source").asText())
                .toList();
    }
}

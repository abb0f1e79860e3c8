package au.bowerbird.console;

import static au.bowerbird.harness.Adt.newIhi;
import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.ops.Site.FHIR;
import static au.bowerbird.ops.Site.GATEWAY;
import static au.bowerbird.ops.Site.MAPPINGS;
import static au.bowerbird.ops.Site.get;
import static au.bowerbird.ops.Site.json;
import static au.bowerbird.ops.Site.recordOf;
import static au.bowerbird.ops.Site.sentBy;
import static au.bowerbird.ops.Site.sexAtBirthOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.merge.PatientFact;
import au.bowerbird.ops.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** An operator's jobs, each done in the browser. */
class OperatorsIT extends InChromium {
    private final String number = newNumber();

    @Test
    void theMessageThatChangedSomeonesPronounsIsOneClickAwayAndTheirFormerNameIsFolded() {
        GATEWAY.deliver(
                Adt.from("PAS", 1, Adt.person(number, "Wren^Deadrick", "19920630"), Adt.pronouns("he/him")),
                Adt.from("PAS", 2, Adt.person(number, "Wren^Tamsin^^^^^L~Wren^Deadrick^^^^^NOUSE", "19920630")),
                Adt.from(
                        "CLINIC",
                        3,
                        Adt.person(number, "Wren^Tamsin", "19920630"),
                        "OBX|1|NM|29463-7^Weight^LN||61|kg|||||F",
                        Adt.pronouns("she/her")));
        long changed = recordOf(number);

        visit("/patients");
        type("q", number.toUpperCase(Locale.ROOT), Keys.ENTER);
        awaitText("Tamsin Wren");
        examine("patients");
        press("Tamsin Wren");
        awaitText("It is the freshest answer");
        assertThat(browser.getPageSource()).doesNotContain("Deadrick", "he/him");
        assertThat(browser.findElement(By.partialLinkText("Patient/")).getDomAttribute("href"))
                .endsWith("/Patient/" + FHIR.patient(number).getIdPart());
        examine("patient");

        press("Show former names and identities");
        awaitText("Deadrick");
        examine("patient-unfolded");
        browser.findElement(By.cssSelector("#pronouns .claims a")).sendKeys(Keys.ENTER);
        awaitText("Record " + changed);
        assertThat(browser.findElement(By.tagName("mark")).getText()).isEqualTo("she/her");
        assertThat(browser.findElement(By.id("acks")).getText()).contains("MSA|AA|");
        examine("record");

        visit("/audit?patient=" + number);
        assertThat(text()).contains("Viewed the patient, with former names and identities", "Viewed record " + changed);
    }

    @Test
    void aDecisionNeedsAReasonAndAConfirmationAndCanBeWithdrawn() {
        GATEWAY.deliver(Adt.from("PAS", 1, Adt.person(number, "Heron^Kit", "19800102"), Adt.pronouns("he/him")));
        var page = "/patients/" + FHIR.patient(number).getIdPart();

        visit(page);
        press("Decide: Pronouns");
        type("text", "xe/<b>xem</b>");
        type("reason", " ", Keys.ENTER);
        awaitText("Give a reason");
        examine("decide");
        type("reason", "Asked at the desk", Keys.ENTER);
        awaitText("Confirm that pronouns are xe/<b>xem</b>");
        examine("decide-confirm");
        assertThat(json(get("/api/records?number=" + number)).get("items")).hasSize(1);
        press("Confirm");
        awaitText("carries your choice");
        GATEWAY.awaitDelivery();
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).isEqualTo("xe/<b>xem</b>");

        visit(page);
        assertThat(text()).contains("local: Asked at the desk");
        press("Change the decision: Pronouns");
        type("value", "Withdraw");
        type("reason", "Wrong patient", Keys.ENTER);
        press("Confirm");
        awaitText("carries your choice");
        GATEWAY.awaitDelivery();
        assertThat(PatientFact.PRONOUNS.of(FHIR.patient(number))).startsWith("he/him");
    }

    @Test
    void twoHospitalsPatientsWithOneNumberAreToldApart() {
        GATEWAY.deliver(
                Adt.from("PAS", 1, Adt.person(number, "North^Ida", "19800102")),
                Adt.from("PAS", 1, Adt.person(number, "South^Abe", "19510304").replace("^TEST^", "^OTHER^")));

        visit("/records?number=" + number);
        assertThat(text())
                .contains("2 patients have this number")
                .containsPattern("Ida North\\s+" + number + " TEST")
                .containsPattern("Abe South\\s+" + number + " OTHER");
        examine("records");
        press("Abe South " + number + " (OTHER)");
        patiently().until(() -> browser.getCurrentUrl().contains("patient="));
        assertThat(text()).contains("Abe South").doesNotContain("Ida North");
    }

    @Test
    void declaringPid8LaterAndReplayingASearchMendsEarlierPatients() throws IOException {
        GATEWAY.deliver(sentBy("BIRTHS", number, "F"), sentBy("BIRTHS", newNumber(), "M"));
        assertThat(sexAtBirthOf(number)).isEmpty();
        Files.writeString(
                MAPPINGS.resolve("sources/births.yaml"), "match: {application: BIRTHS}\npid8: sex-at-birth\n");
        patiently().until(() -> get("/").body().contains(">births<"));

        visit("/records?source=births");
        assertThat(text()).doesNotContain("BIRTHS@TEST");
        press("Replay all found");
        awaitText("Replay 2 records?");
        examine("replay");
        press("Replay 2 records");
        awaitText("Finished");
        examine("replay-progress");
        assertThat(sexAtBirthOf(number)).isEqualTo("Female");
    }

    @Test
    void aRefusedMessageIsEditedAndItsOriginalKept() {
        GATEWAY.send(Adt.from("TYPO", 1, Adt.person("", "Zoë" + number + "^Ann", "19800102")));
        visit("/");
        press("Every record from a new sender has been refused");
        awaitText("Ann Zoë" + number);
        browser.findElement(By.cssSelector(".lead a")).sendKeys(Keys.ENTER);
        press("Edit");
        type("reason", "Number from the ward", Keys.ENTER);
        awaitText("would be refused. PID-3");
        examine("edit");

        var box = browser.findElement(By.name("text"));
        var mended = box.getDomProperty("value").replace("||^^^TEST", "||" + number + "^^^TEST");
        box.clear();
        box.sendKeys(mended);
        press("Resubmit");
        awaitText("What changed on the patient");
        assertThat(text()).containsPattern("Edited by local on .*: Number from the ward");
        examine("record-edited");
        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("Zoë" + number);
        assertThat(get("/api/records/" + recordOf(number) + "/raw").body()).contains("||^^^TEST");
    }

    @Test
    void anOperatorSeesBothPeopleAndSaysWhoseARecordIs() {
        var ihi = "~" + newIhi() + "^^^AUSHIC^NI||";
        var stranger = newNumber();
        GATEWAY.deliver(
                Adt.from("PAS", 1, Adt.person(number, "Finch^Ola", "19800102").replace("^MR||", "^MR" + ihi)),
                Adt.from(
                        "LAB", 2, Adt.person(stranger, "Swift^Bo", "20010203").replace("^TEST^MR||", "^LAB^MR" + ihi)));

        visit("/held");
        examine("held");
        press("Whose is it?");
        awaitText("In the record");
        assertThat(text()).containsPattern("Birth date\\s+2001-02-03\\s+1980-01-02");
        examine("assign");
        browser.findElement(By.cssSelector("[value=new]")).sendKeys(Keys.SPACE);
        type("reason", "The lab typed the wrong IHI", Keys.ENTER);
        awaitText("What changed on the patient");

        assertThat(json(get("/api/patients?q=" + stranger)).get("patients"))
                .singleElement()
                .satisfies(patient -> assertThat(patient.get("numbers")).hasSize(1));
        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("Finch");
    }

    @Test
    void aFileIsUploadedItsReportReadAndOneOfItsPatientsErased(@TempDir Path folder) throws IOException {
        var table = Files.writeString(
                folder.resolve("ward list.csv"),
                "MRN,Surname,Given name,DOB,Sex\n" + number
                        + ",Quokkabury,Zed,1980-01-02,F\n,Nonumber,Al,1990-01-02,M\n");
        visit("/files");
        type("file", table.toString());
        press("Upload");
        awaitText("Download the refused records");
        assertThat(text()).containsPattern("Accepted\\s+1\\s+Refused\\s+1");
        examine("file");
        assertThat(get(browser.findElement(By.linkText("Download the refused records"))
                                .getDomAttribute("href"))
                        .body())
                .contains("Nonumber");
        visit("/files");
        examine("files");
        GATEWAY.awaitDelivery();

        visit("/patients?q=" + number);
        press("Zed Quokkabury");
        press("Erase");
        type("confirm", "wrong");
        type("reason", "Court order", Keys.ENTER);
        awaitText("Nothing was erased");
        examine("erase");
        browser.findElement(By.name("confirm")).clear();
        type("confirm", number, Keys.ENTER);
        awaitText("The patient is erased");
        assertThat(text()).containsPattern("archive/default/\\S+/ward list.csv\\s");
        examine("erased");

        var refused =
                GATEWAY.read("/api/records?text=Nonumber").at("/items/0/id").asText();
        visit("/records/" + refused);
        press("Erase");
        awaitText("Type the record's id");
        examine("erase-record");
        type("confirm", refused);
        type("reason", "Sent in error", Keys.ENTER);
        awaitText("The patient is erased");
        assertThat(text()).containsPattern("archive/default/\\S+/ward list.csv\\s");
        visit("/audit");
        assertThat(text())
                .contains("Uploaded ward list.csv for default", "Court order")
                .doesNotContain(number);
    }

    @Test
    void aRejectedFileStaysAProblemUntilItIsDismissedAndOpenConnectionsShow() throws IOException {
        Site.post("/api/files?name=scan.pdf", "%PDF-1.4");
        try (var sender = GATEWAY.connect()) {
            sender.send(Adt.update(number, "Connected").getBytes(UTF_8));
            sender.receive();
            visit("/");
            assertThat(browser.findElement(By.id("connections")).getText())
                    .containsPattern("127.0.0.1 to port " + GATEWAY.mllpPort() + ".* 1");
            assertThat(browser.findElement(By.id("nodes")).getText()).contains(GATEWAY.httpPort() + " (this one)");
            examine("overview-problems");
        }
        press("Dismiss: 1 file from default was rejected");
        awaitText("Dismissed");
        assertThat(text()).doesNotContain("was rejected");
    }
}

package au.bowerbird.console;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.ops.Site.FHIR;
import static au.bowerbird.ops.Site.GATEWAY;
import static au.bowerbird.ops.Site.MAPPINGS;
import static au.bowerbird.ops.Site.hold;
import static au.bowerbird.ops.Site.recordOf;
import static au.bowerbird.ops.Site.sentBy;
import static au.bowerbird.ops.Site.sexAtBirth;
import static au.bowerbird.ops.Site.sexAtBirthOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** The console in Chromium, worked by the keyboard. */
class ConsoleIT extends InChromium {
    @Test
    void anUnmappedCodeIsAddedAndItsRecordsReplayed() throws IOException {
        var numbers = List.of(newNumber(), newNumber());
        numbers.forEach(number -> GATEWAY.deliver(sentBy("CLINIC", number, "O", sexAtBirth("I"))));

        visit("/quality");
        var code = article("2 records from CLINIC@TEST");
        Files.writeString(
                MAPPINGS.resolve(code.findElement(By.cssSelector("figcaption code"))
                        .getText()
                        .replace("mappings/", "")),
                code.findElement(By.tagName("pre")).getText().replace("VALUE", "intersex"));
        patiently().ignoreExceptions().untilAsserted(() -> {
            visit("/quality");
            assertThat(article("2 records from clinic-test").getText()).contains("Now mapped");
        });
        article("2 records from clinic-test").findElement(By.tagName("button")).sendKeys(Keys.ENTER);

        awaitText("Queued 2 records");
        GATEWAY.awaitDelivery();
        assertThat(numbers).map(number -> sexAtBirthOf(number)).containsOnly("Intersex");
        visit("/quality");
        assertThat(text()).doesNotContain("from clinic-test", "Queued");
    }

    @Test
    void aConflictIsDecidedAndTheDecisionStands() {
        var number = newNumber();
        GATEWAY.deliver(sentBy("WARD", number, "F", sexAtBirth("F")), sentBy("THEATRE", number, "F", sexAtBirth("M")));

        visit("/");
        examine("overview");
        press("1 sex-at-birth conflict to decide");
        awaitText("says Male.");
        assertThat(article(number).getText()).contains("Female stands, from WARD");
        examine("quality");
        press("Decide");
        type("value", "Male");
        type("reason", "Birth certificate seen", Keys.ENTER);
        press("Confirm");
        awaitText("carries your choice");
        GATEWAY.deliver(sentBy("WARD", number, "F", sexAtBirth("F")));
        assertThat(sexAtBirthOf(number)).isEqualTo("Male");
        visit("/quality");
        assertThat(text()).contains("No sources disagree");
        visit("/audit");
        assertThat(text()).containsPattern("local\\s+Decided record \\d+ sex at birth is male: Birth certificate seen");
        examine("audit");
    }

    @Test
    void tryItConvertsAPastedMessageAndAnUploadedTable() {
        var before = GATEWAY.status();

        visit("/try?example=true");
        press("Convert");
        awaitText("1 record converted to 2 resources");
        assertThat(text()).containsPattern("Sex at birth\\s+Female");

        browser.findElement(By.name("file"))
                .sendKeys(Path.of("samples/patient-index.csv").toAbsolutePath().toString());
        press("Convert");
        awaitText("records converted");
        browser.findElements(By.cssSelector("#inspection summary")).forEach(WebElement::click);
        assertThat(text()).containsPattern("Sex at Birth .*sex-at-birth: ").contains("# pid8: recorded");
        assertThat(GATEWAY.status()).isEqualTo(before);
        examine("try");
    }

    @Test
    void aHeldRecordIsFoundAndReplayedAndItsMarkupStaysText() {
        var number = newNumber();
        var markup = "<img src=x id=planted>";
        long id = hold(number, update(number, markup).replace("TESTPAS", "\">" + markup));

        visit("/records");
        browser.findElement(By.name("number")).sendKeys(number, Keys.ENTER);
        patiently().until(() -> browser.getCurrentUrl().contains(number));
        press("#" + id);
        awaitText("will not take " + number);
        for (var page : List.of("/", "/held", "/records", "/records/" + id)) {
            visit(page);
            assertThat(text()).contains(markup);
            assertThat(browser.findElements(By.id("planted"))).isEmpty();
        }
        examine("record-held");
        press("Replay");

        awaitText("What changed on the patient"); // the page follows the record by itself
        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo(markup);
    }

    @Test
    void deliveryIsPausedAndResumed() {
        var number = newNumber();
        visit("/");
        press("Pause delivery");
        awaitText("Resume delivery");

        GATEWAY.send(update(number, "Paused"));

        awaitText("The oldest pending record has waited"); // the page refreshes itself
        assertThat(FHIR.patients(number)).isEmpty();
        press("Resume delivery");
        patiently().until(() -> FHIR.patients(number).size() == 1);
    }

    @Test
    void aLongSourceNameAndAWrongAddressStillFit() {
        var number = newNumber();
        GATEWAY.deliver(sentBy("A".repeat(100), number, "?"));
        for (var page : List.of("/", "/records", "/records/" + recordOf(number), "/quality", "/nowhere")) {
            visit(page);
            examine("long" + page.replaceAll("/\\d+", "-one").replace('/', '-'));
        }
    }
}

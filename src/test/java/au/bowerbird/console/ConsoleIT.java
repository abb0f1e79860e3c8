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

import au.bowerbird.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** The console in Chromium, worked by the keyboard. */
class ConsoleIT {
    private static ChromeDriver browser;

    @BeforeAll
    static void openBrowser() {
        var driver = new ChromeDriverService.Builder()
                .usingDriverExecutable(Tools.require("chromedriver").toFile());
        // Chromium's sandbox refuses to run as root, as CI does.
        var options = new ChromeOptions()
                .setBinary(Tools.require("chromium").toFile())
                .addArguments("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--window-size=1280,900");
        browser = new ChromeDriver(driver.build(), options);
    }

    @AfterAll
    static void closeBrowser() {
        if (browser != null) {
            browser.quit();
        }
    }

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
        patiently().untilAsserted(() -> {
            visit("/quality");
            assertThat(article("2 records from CLINIC@TEST").getText()).contains("Now mapped");
        });
        article("2 records from CLINIC@TEST").findElement(By.tagName("button")).sendKeys(Keys.ENTER);

        awaitText("Queued 2 records");
        GATEWAY.awaitDelivery();
        assertThat(numbers).map(number -> sexAtBirthOf(number)).containsOnly("Intersex");
        visit("/quality");
        assertThat(text()).doesNotContain("from CLINIC@TEST", "Queued");
    }

    @Test
    void aConflictIsDecidedAndTheDecisionStands() {
        var number = newNumber();
        GATEWAY.deliver(sentBy("WARD", number, "F", sexAtBirth("F")), sentBy("THEATRE", number, "F", sexAtBirth("M")));

        visit("/");
        press("1 sex-at-birth conflict to decide");
        awaitText("says Male.");
        assertThat(article(number).getText()).contains("Female stands, from WARD");
        article(number).findElement(By.tagName("select")).sendKeys("Male (THEATRE");
        press("Decide");

        awaitText("carries your choice");
        GATEWAY.deliver(sentBy("WARD", number, "F", sexAtBirth("F")));
        assertThat(sexAtBirthOf(number)).isEqualTo("Male");
        visit("/quality");
        assertThat(text()).contains("No sources disagree");
        visit("/audit");
        assertThat(text()).containsPattern("local\\s+Decided record \\d+ sex at birth is male");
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
    void everyPageFitsAPhoneAndLoadsNothingFromElsewhere() {
        var number = newNumber();
        GATEWAY.deliver(sentBy("A".repeat(100), number, "?"));
        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", false));
        try {
            for (var page : List.of(
                    "/",
                    "/records",
                    "/records/" + recordOf(number),
                    "/held",
                    "/quality",
                    "/try",
                    "/audit",
                    "/nowhere")) {
                visit(page);
                assertThat(browser.getTitle()).endsWith("Bowerbird");
                assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
                        .as(page)
                        .isEqualTo(true);
                assertThat(
                                browser.executeScript(
                                        "return performance.getEntriesByType('resource').every(r => r.name.startsWith(origin))"))
                        .isEqualTo(true);
            }
        } finally {
            browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }

    private static void visit(String path) {
        browser.get(GATEWAY.request(path).build().uri().toString());
    }

    private static WebElement article(String words) {
        return browser.findElement(By.xpath("//article[contains(., '" + words + "')]"));
    }

    /** Tries again if the page was being replaced. */
    private static void press(String label) {
        var control = By.xpath("//*[self::a or self::button][normalize-space() = '" + label + "']");
        patiently().ignoreExceptions().untilAsserted(() -> browser.findElement(control)
                .sendKeys(Keys.ENTER));
    }

    private static String text() {
        return (String) browser.executeScript("return document.body.innerText");
    }

    private static void awaitText(String words) {
        patiently().ignoreExceptions().untilAsserted(() -> assertThat(text()).contains(words));
    }
}

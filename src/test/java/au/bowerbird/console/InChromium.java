package au.bowerbird.console;

import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.ops.Site.GATEWAY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Tools;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** A real browser on the operations tests' service, worked by the keyboard. */
abstract class InChromium {
    private static final String AXE =
            """
            const done = arguments[0];
            axe.run().then(found => done(found.violations.filter(one => ['serious', 'critical'].includes(one.impact))
                .map(one => one.id + ': ' + one.nodes.map(node => node.html + ' ' + node.failureSummary).slice(0, 2).join(' | '))));
            """;

    static ChromeDriver browser;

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

    static void visit(String path) {
        browser.get(GATEWAY.request(path).build().uri().toString());
    }

    static WebElement article(String words) {
        return browser.findElement(By.xpath("//article[contains(., '" + words + "')]"));
    }

    /** Tries again if the page was being replaced. */
    static void press(String label) {
        var control = By.xpath("//main//*[self::a or self::button][normalize-space() = \"" + label
                + "\" or @aria-label = \"" + label + "\"]");
        patiently().ignoreExceptions().untilAsserted(() -> browser.findElement(control)
                .sendKeys(Keys.ENTER));
    }

    static void type(String field, CharSequence... keys) {
        patiently().ignoreExceptions().untilAsserted(() -> browser.findElement(
                        By.cssSelector("[name=" + field + "]:not([type=hidden])"))
                .sendKeys(keys));
    }

    static String text() {
        return (String) browser.executeScript("return document.body.innerText");
    }

    static void awaitText(String words) {
        patiently().ignoreExceptions().untilAsserted(() -> assertThat(text()).contains(words));
    }

    /** The page passes axe in both colour schemes, fits a phone, and loads nothing from elsewhere. Its pictures go to target/screenshots. */
    static void examine(String name) {
        try {
            browser.executeScript(Resources.toString(Resources.getResource("axe.min.js"), UTF_8));
            for (var view : List.of("light", "dark", "phone")) {
                browser.executeCdpCommand(
                        "Emulation.setEmulatedMedia",
                        Map.of(
                                "features",
                                List.of(Map.of(
                                        "name",
                                        "prefers-color-scheme",
                                        "value",
                                        view.equals("dark") ? view : "light"))));
                browser.executeCdpCommand(
                        "Emulation.setDeviceMetricsOverride",
                        Map.of(
                                "width",
                                view.equals("phone") ? 360 : 1280,
                                "height",
                                600,
                                "deviceScaleFactor",
                                1,
                                "mobile",
                                false));
                var picture = browser.executeCdpCommand(
                        "Page.captureScreenshot",
                        Map.of(
                                "captureBeyondViewport",
                                true,
                                "clip",
                                browser.executeScript(
                                        "return {x: 0, y: 0, width: innerWidth, height: Math.min(2600, document.documentElement.scrollHeight), scale: 1}")));
                Files.write(
                        Files.createDirectories(Path.of("target/screenshots")).resolve(name + "-" + view + ".png"),
                        Base64.getDecoder().decode((String) picture.get("data")));
                assertThat((List<?>) browser.executeAsyncScript(AXE))
                        .as("%s, %s", name, view)
                        .isEmpty();
                assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
                        .as("%s fits, %s", name, view)
                        .isEqualTo(true);
            }
            assertThat(browser.getTitle()).endsWith("Bowerbird");
            assertThat(browser.executeScript(
                            "return performance.getEntriesByType('resource').every(r => r.name.startsWith(origin))"))
                    .isEqualTo(true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }
}

package io.volgrid.node.http;

import static org.junit.jupiter.api.Assertions.assertNotEquals;

import io.volgrid.testing.Eventually;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import org.junit.jupiter.api.Assumptions;
import org.openqa.selenium.By;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** The installed Chromium, headless. Selenium gets both programs' paths, so it downloads and reports nothing. */
final class Browser implements AutoCloseable {
    /** Kept in a field, because the JDK loses the level of a logger that is garbage-collected. */
    private static final java.util.logging.Logger SELENIUM_LOG =
            java.util.logging.Logger.getLogger("org.openqa.selenium");

    private final ChromeDriver driver;

    /** Skips the test on a machine without a browser, unless {@code -Dvolgrid.browser=required}. */
    Browser(Path downloads) {
        Optional<Path> chromium = Executables.find("chromium", "chromium-browser", "google-chrome");
        Optional<Path> chromedriver = Executables.find("chromedriver");
        if (chromium.isEmpty() || chromedriver.isEmpty()) {
            String reason = "the page's tests need chromium and chromedriver on the PATH";
            assertNotEquals("required", System.getProperty("volgrid.browser"), reason);
            System.err.println("SKIPPED: " + reason);
            Assumptions.abort(reason);
        }
        // Selenium warns about DevTools versions, which do not matter to these tests.
        SELENIUM_LOG.setLevel(Level.SEVERE);
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium.orElseThrow().toFile())
                .addArguments(
                        "--headless",
                        "--window-size=1280,900",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--no-proxy-server",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
                .setExperimentalOption("prefs", Map.of("download.default_directory", downloads.toString()));
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "WARNING"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(chromedriver.orElseThrow().toFile())
                        .build(),
                options);
    }

    ChromeDriver driver() {
        return driver;
    }

    WebElement find(String selector) {
        Eventually.until(
                selector + " exists",
                () -> !driver.findElements(By.cssSelector(selector)).isEmpty());
        return driver.findElement(By.cssSelector(selector));
    }

    /** The visible text of every match. */
    List<String> texts(String selector) {
        try {
            return driver.findElements(By.cssSelector(selector)).stream()
                    .map(WebElement::getText)
                    .toList();
        } catch (StaleElementReferenceException redrawn) {
            return texts(selector);
        }
    }

    void awaitText(String selector, String part) {
        Eventually.until(
                "'" + part + "' is in " + selector,
                () -> texts(selector).stream().anyMatch(text -> text.contains(part)));
    }

    /** The console's errors and warnings since the last call. */
    List<String> consoleProblems() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}

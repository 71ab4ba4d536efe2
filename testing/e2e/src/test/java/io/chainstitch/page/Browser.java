package io.chainstitch.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.security.auth.module.UnixSystem;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;

/**
 * Headless Chromium, from the PATH or from the properties {@code chainstitch.chromium} and {@code
 * chainstitch.chromedriver}. Nothing is ever downloaded.
 */
final class Browser implements AutoCloseable {
  private final ChromeDriverService service;
  private final RemoteWebDriver driver;
  private final Path directory;

  private Browser(ChromeDriverService service, ChromeOptions options, Path directory) {
    this.service = service;
    // ChromeDriver would ask Selenium Manager, which fetches browsers and is left out of the build.
    this.driver = new RemoteWebDriver(service.getUrl(), options, false);
    this.directory = directory;
  }

  /** Skips the test where there is no browser, unless {@code chainstitch.requireBrowser} is set. */
  static Browser start(Path directory) throws IOException {
    Optional<File> chromium = locate("chromium", "chromium-browser", "google-chrome");
    Optional<File> chromedriver = locate("chromedriver");
    if (chromium.isEmpty() || chromedriver.isEmpty()) {
      String missing =
          "the page's browser tests need chromium and chromedriver on the PATH, or in"
              + " -Dchainstitch.chromium and -Dchainstitch.chromedriver";
      assertThat(Boolean.getBoolean("chainstitch.requireBrowser")).as(missing).isFalse();
      System.err.println("Skipped: " + missing);
      assumeTrue(false, missing);
    }
    ChromeOptions options = new ChromeOptions().setBinary(chromium.orElseThrow());
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--window-size=1440,2400",
        "--user-data-dir=" + directory.resolve("profile"));
    if (File.separatorChar == '/' && new UnixSystem().getUid() == 0) {
      options.addArguments("--no-sandbox"); // Chromium does not start as root without it.
    }
    ChromeDriverService service =
        new ChromeDriverService.Builder().usingDriverExecutable(chromedriver.orElseThrow()).build();
    service.start();
    try {
      return new Browser(service, options, directory);
    } catch (RuntimeException e) {
      service.stop();
      throw e;
    }
  }

  void open(String html) throws IOException {
    Path file = Files.writeString(Files.createTempFile(directory, "page", ".html"), html);
    driver.get(file.toUri().toString());
  }

  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  String text(String selector) {
    return find(selector).getText();
  }

  /** In one round trip, however many elements match. */
  List<String> texts(String selector) {
    String script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)";
    return ((List<?>) run(script, selector)).stream().map(String::valueOf).toList();
  }

  Object run(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  Actions actions() {
    return new Actions(driver);
  }

  /** The errors and warnings since the last call, refusals by the page's policy among them. */
  List<String> takeConsole() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  @Override
  public void close() {
    try {
      driver.quit();
    } finally {
      service.stop();
    }
  }

  private static Optional<File> locate(String... names) {
    String setting = System.getProperty("chainstitch." + names[0]);
    Stream<File> onPath =
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
            .flatMap(directory -> Stream.of(names).map(name -> new File(directory, name)));
    return (setting == null ? onPath : Stream.of(new File(setting)))
        .filter(File::canExecute)
        .findFirst();
  }
}

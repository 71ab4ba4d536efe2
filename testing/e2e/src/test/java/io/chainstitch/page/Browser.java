package io.chainstitch.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.sun.security.auth.module.UnixSystem;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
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
final class Browser {
  private static final Dimension WIDE = new Dimension(1440, 2400);

  private static Browser shared;

  private final ChromeDriverService service;
  private final RemoteWebDriver driver;
  private final Path directory;

  private Browser(ChromeDriverService service, ChromeOptions options, Path directory) {
    this.service = service;
    // ChromeDriver would ask Selenium Manager, which fetches browsers and is left out of the build.
    this.driver = new RemoteWebDriver(service.getUrl(), options, false);
    this.directory = directory;
  }

  /** One for all the tests of a JVM, on an empty page of the usual size. */
  static synchronized Browser shared() throws IOException {
    if (shared == null) {
      shared = start(Files.createTempDirectory("chainstitch-browser"));
      Runtime.getRuntime().addShutdownHook(new Thread(shared::close));
    }
    shared.visit("about:blank");
    shared.resize(WIDE.width, WIDE.height);
    shared.actions().moveToLocation(0, 0).perform();
    shared.takeConsole();
    return shared;
  }

  /** Skips the test where there is no browser, unless {@code chainstitch.requireBrowser} is set. */
  private static Browser start(Path directory) throws IOException {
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
        "--user-data-dir=" + directory.resolve("profile"));
    if (File.separatorChar == '/' && new UnixSystem().getUid() == 0) {
      options.addArguments("--no-sandbox"); // Chromium does not start as root without it.
    }
    options.setExperimentalOption(
        "prefs", Map.of("download.default_directory", directory.resolve("saved").toString()));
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

  /** Loads the page anew, even if only the end of its address differs. */
  void visit(String address) {
    driver.get("about:blank");
    driver.get(address);
  }

  String address() {
    return driver.getCurrentUrl();
  }

  void back() {
    driver.navigate().back();
  }

  void resize(int width, int height) {
    driver.manage().window().setSize(new Dimension(width, height));
  }

  /** Waits for a page to be saved, and takes it away. */
  String takeSaved() throws IOException {
    File saved = directory.resolve("saved").toFile();
    Path file =
        await()
            .until(
                () -> saved.listFiles((unused, name) -> name.endsWith(".html")),
                files -> files != null && files.length == 1)[0]
            .toPath();
    String html = Files.readString(file);
    Files.delete(file);
    return html;
  }

  /** Picks an option of a list by its value. */
  void choose(String list, String value) {
    find(list + " option[value='" + value + "']").click();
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

  private void close() {
    try {
      driver.quit();
    } finally {
      service.stop();
    }
    try {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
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

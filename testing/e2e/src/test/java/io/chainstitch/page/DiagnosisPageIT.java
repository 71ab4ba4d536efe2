package io.chainstitch.page;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page's diagnosis, in a real browser. */
class DiagnosisPageIT {
  @TempDir private Path directory;

  @Test
  void alertIsDiagnosedAndLeadsToAnExampleChain() throws IOException {
    String hostile = "<img/src=x>";
    Path calls = directory.resolve("calls.csv");
    Files.writeString(
        calls,
        Files.readString(Path.of("../../examples/incident.csv")).replace("inventory", hostile));
    Path page = directory.resolve("page.html");
    Invocation.of(
        "run",
        "--direct",
        calls,
        "--rules",
        "../../examples/incident-rules.yaml",
        "--report",
        page);

    try (Browser browser = Browser.start(directory)) {
      browser.open(Files.readString(page));
      assertThat(browser.texts("#diagnosis-alert option"))
          .containsExactly("slow-gateway on gateway, 12:01:20");
      assertThat(browser.texts("#diagnosis h3")).containsExactly("1. " + hostile);
      assertThat(browser.text("#diagnosis tbody")).contains("110 → 33", "7.2 ms → 846 ms");

      browser.find("#diagnosis .suspect .note button").click();

      assertThat(browser.text("#chain-list [aria-current]")).contains("c762");
      assertThat(browser.takeConsole()).isEmpty();
    }
  }
}

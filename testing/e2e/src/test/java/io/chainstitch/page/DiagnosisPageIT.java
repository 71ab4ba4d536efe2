package io.chainstitch.page;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.chainstitch.cli.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page's diagnosis, in a real browser. */
class DiagnosisPageIT extends InBrowser {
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

    browser.open(Files.readString(page));
    assertThat(browser.texts("#diagnosis-alert option"))
        .containsExactly("slow-gateway on gateway, 12:01:20");
    assertThat(browser.texts("#diagnosis h3")).containsExactly("1. " + hostile);
    assertThat(browser.text("#diagnosis tbody")).contains("110 → 33", "7.2 ms → 846 ms");

    browser.find("#diagnosis .suspect .note button").click();

    assertThat(browser.text("#chain-list [aria-current]")).contains("c762");
  }

  @Test
  void theDiagnosisFollowsTheAlertThatIsClicked() throws IOException {
    List<Message> messages = incident();
    messages.add(Samples.turn("chatty", "cache", 1, 1, "info"));
    messages.add(Samples.turn("chatty", "cache", 1, 3, "ok"));
    browser.open(Samples.page(messages));
    assertThat(browser.text("#diagnosis-body")).contains("12:01:00 to 12:01:30", "1. db");

    browser.find("#alert-list tbody tr:nth-child(2) .message").click();

    assertThat(browser.text("#diagnosis-alert option:checked")).startsWith("chatty on cache");
    assertThat(browser.text("#diagnosis-body"))
        .contains("12:00:10 to 12:00:30")
        .doesNotContain("1. db");
    assertThat(browser.text("#selection")).contains("cache", "12:00:10 to 12:00:30");
  }
}

package io.chainstitch.cli.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.chainstitch.cli.Invocation;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Labelled captures that are not part of the project. It is skipped where they are missing. */
class SharedCapturesTest {
  private static final Path SHARED = Path.of(System.getProperty("chainstitch.root"), "../shared");
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir private Path directory;

  private record Run(List<JsonNode> calls, List<JsonNode> chains, String err) {}

  @BeforeAll
  static void needsTheCaptures() {
    assumeTrue(Files.isDirectory(SHARED.resolve("wire")), "../shared/wire is missing");
  }

  @Test
  void awkwardCapturesGiveTheirCalls() throws IOException {
    SoftAssertions softly = new SoftAssertions();
    for (String[] row : rows(Files.readString(SHARED.resolve("wire/expected.csv")))) {
      Run run = run("wire/" + row[0]);
      List<JsonNode> calls = new ArrayList<>(run.calls);
      calls.sort(Comparator.comparingLong(call -> call.path("start_at_us").asLong()));
      List<Object> found =
          List.of(
              calls.size(),
              calls.stream().mapToInt(call -> call.path("parent_count").asInt()).sum(),
              calls.stream().filter(call -> call.path("error").asBoolean()).count(),
              run.chains.size(),
              calls.stream()
                  .map(call -> call.path("status").asText())
                  .collect(Collectors.joining(" ")));
      for (int column = 2; column < 7; column++) {
        if (!row[column].isEmpty()) {
          softly
              .assertThat("" + found.get(column - 2))
              .as("%s, column %d", row[0], column)
              .isEqualTo(row[column]);
        }
      }
      softly.assertThat(run.err).as(row[0]).containsPattern(row[7]);
    }
    softly.assertAll();
  }

  @Test
  void otherProjectsCapturesGiveTheirCalls() throws IOException {
    List<String[]> rows = rows(Files.readString(SHARED.resolve("wire/public/expected.csv")));
    List<String> wrong = new ArrayList<>();
    for (String[] row : rows) {
      List<String> protocols =
          run("wire/public/" + row[0]).calls.stream()
              .map(call -> call.path("protocol").asText())
              .toList();
      long counted = protocols.stream().filter(name -> !name.matches("dns|tls|tcp")).count();
      if (!protocols.contains(row[1]) || !(row[2].isEmpty() || row[2].equals("" + counted))) {
        wrong.add("%s: %d calls, of %s".formatted(row[0], counted, Set.copyOf(protocols)));
      }
    }
    System.err.println("Unlike their labels: " + wrong);
    assertThat(wrong).hasSizeLessThanOrEqualTo(rows.size() / 20);
  }

  @Test
  void requestsInTlsAreTheParentsOfThePlainOnesBehindTheProxy() throws IOException {
    assertThat(run("wire/tls.pcap.gz").chains)
        .extracting(chain -> chain.path("hops").findValuesAsText("protocol"))
        .hasSize(400)
        .containsOnly(List.of("tls", "http"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hotel", "blog", "orders", "orders-slow", "orders-one-machine"})
  void everyTrueCallOfARealApplicationIsFoundUnderItsId(String name) throws IOException {
    Set<String> ids = new HashSet<>();
    for (JsonNode call : lines(invoke("captures/" + name + ".pcap.gz").out())) {
      ids.add(call.path("id").asText());
      ids.add(call.path("id").asText().replaceFirst("(-\\d+)-\\d+", "$1"));
    }
    try (InputStream truth =
        new GZIPInputStream(
            Files.newInputStream(SHARED.resolve("captures/" + name + ".truth.csv.gz")))) {
      List<String[]> rows = rows(new String(truth.readAllBytes(), UTF_8));
      assertThat(rows).isNotEmpty();
      assertThat(rows.stream().map(row -> row[0]).filter(id -> !ids.contains(id))).isEmpty();
    }
  }

  @Test
  void lookingForValuesChangesNoCall() throws IOException {
    String file = "captures/orders-one-machine.pcap.gz";

    assertThat(lines(invoke(file).out())).isEqualTo(run(file).calls);
  }

  private Run run(String file) throws IOException {
    Path chains = directory.resolve("chains.jsonl");
    Invocation run = invoke(file, "--chains", chains);
    return new Run(lines(run.out()), lines(Files.readString(chains)), run.err());
  }

  private static Invocation invoke(String file, Object... more) {
    List<Object> words = new ArrayList<>(List.of("run", "--direct", "--input-format", "pcap"));
    words.add(SHARED.resolve(file));
    words.addAll(List.of(more));
    Invocation run = Invocation.of(words.toArray());
    assertThat(run.status()).as("%s: %s", file, run.err()).isZero();
    return run;
  }

  private static List<JsonNode> lines(String text) throws IOException {
    return JSON.readerFor(JsonNode.class).<JsonNode>readValues(text).readAll();
  }

  private static List<String[]> rows(String table) {
    return table.lines().skip(1).map(line -> line.split(",", -1)).toList();
  }
}

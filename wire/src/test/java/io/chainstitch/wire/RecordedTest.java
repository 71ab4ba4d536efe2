package io.chainstitch.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import com.google.common.io.Resources;
import io.chainstitch.wire.Heard.Call;
import io.chainstitch.wire.decode.Exchange;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Real clients and servers of each protocol, as src/test/recording/record.sh captured them.
 *
 * <p>Each client wrote a line for each call: its operation, its outcome, values in its request and
 * in its reply, and its trace. A line that starts with "also" lists the operations that the driver
 * sends by itself. Every credential starts with "hush".
 */
class RecordedTest {
  private static final List<String> SECRETS =
      List.of("hush-login", "hush-wrong", "hush-1", "hush-2", "hush-3", "hush-4");

  static List<String> recordings() {
    return List.of(
        "postgresql-psycopg",
        "postgresql-jdbc",
        "mariadb-text",
        "mariadb-prepared",
        "mariadb-compressed",
        "mysql-prepared",
        "mysql-compressed",
        "mysql-zstd",
        "redis",
        "redis-resp3",
        "memcached-text",
        "memcached-meta",
        "memcached-binary",
        "mongodb",
        "cassandra-4",
        "cassandra-5",
        "dubbo-hessian2",
        "dubbo-fastjson2",
        "thrift",
        "kafka",
        "kafka-2",
        "dns");
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void findsWhatTheClientDid(String name) throws IOException {
    List<String[]> said = new ArrayList<>();
    Set<String> unsaid = new HashSet<>();
    for (String line : Resources.readLines(getClass().getResource(path(name) + ".txt"), UTF_8)) {
      String[] parts = (line + "||||").split("\\|", -1);
      if (parts[0].equals("also")) {
        unsaid.addAll(Arrays.asList(line.split("\\|")));
      } else {
        said.add(parts);
      }
    }
    Heard heard = Heard.of(capture(name));

    int next = 0;
    for (Call call : heard.calls()) {
      String[] parts = next < said.size() ? said.get(next) : new String[] {"the end", ""};
      String outcome = (parts[0] + " " + parts[1]).trim();
      if (call.outcome().equals(outcome) || !unsaid.contains(call.exchange().operation())) {
        assertThat(call.outcome()).as("call %d of %s", next++, heard.outcomes()).isEqualTo(outcome);
        assertThat(words(parts[2])).as("%s asks", outcome).allMatch(call::requestHas);
        assertThat(words(parts[3])).as("%s gets", outcome).allMatch(call::replyHas);
        assertThat(call.exchange().traceId()).isEqualTo(parts[4]);
      }
      assertThat(call.exchange().protocol()).isEqualTo(protocol(name));
      assertThat(SECRETS).as(outcome).noneMatch(call::requestHas).noneMatch(call::replyHas);
    }
    assertThat(next).as("%s", heard.outcomes()).isEqualTo(said.size());
    assertThat(heard.calls()).extracting(Call::id).doesNotHaveDuplicates();
    assertThat(heard.leftOut()).isZero();
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void cuttingResendingAndReorderingChangeNoCall(String name) {
    Capture capture = capture(name);
    List<String> whole = Heard.of(capture).fingerprints();

    for (int seed = 0; seed < rounds(20); seed++) {
      List<String> found = Heard.of(capture.scrambled(new Random(seed))).fingerprints();
      assertThat(Sets.symmetricDifference(Set.copyOf(found), Set.copyOf(whole)))
          .as("seed %d", seed)
          .isEmpty();
      assertThat(found).hasSameSizeAs(whole);
    }
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void aDroppedPacketCostsFewCallsAndShiftsNoPairing(String name) {
    Capture capture = capture(name);
    List<Call> whole = Heard.of(capture).calls();
    long mostAtOnce = whole.stream().mapToLong(call -> overlapping(call, whole)).max().orElse(0);

    for (int index : someIndexes(capture)) {
      Heard heard = Heard.of(capture.without(index));
      long found =
          countTrue(heard, whole, capture.frames().get(index).timeUs(), "without packet " + index);
      assertThat(found)
          .as("without packet %d: %s", index, heard.outcomes())
          .isGreaterThanOrEqualTo(whole.size() - mostAtOnce - 1);
    }
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void joinsInMidStream(String name) {
    Capture capture = capture(name);
    List<Call> whole = Heard.of(capture).calls();
    long later = 0;
    long found = 0;

    for (int index : someIndexes(capture)) {
      long fromUs = capture.frames().get(index).timeUs();
      if (cutsPipeline(whole, fromUs)) {
        continue;
      }
      later += whole.stream().filter(call -> call.exchange().startUs() >= fromUs).count();
      found += countTrue(Heard.of(capture.from(index)), whole, 0, "from packet " + index);
    }
    assertThat(found).isGreaterThanOrEqualTo(later * 9 / 10);
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void noDamageMakesADecoderThrow(String name) {
    Capture capture = capture(name);
    int calls = 0;
    for (int seed = 0; seed < rounds(60); seed++) {
      Random random = new Random(seed);
      Capture damaged =
          (seed % 2 == 0 ? capture : capture.cut(random).dropping(30, random)).fuzzed(random);
      calls += Heard.of(damaged).calls().size();
    }
    assertThat(calls).isPositive();
  }

  /** Counts the calls found. Each must end as the true one at its place in the stream did. */
  private static long countTrue(Heard heard, List<Call> whole, long droppedUs, String what) {
    Map<Long, List<Call>> byPlace =
        whole.stream().collect(Collectors.groupingBy(call -> call.exchange().place()));
    String protocol = whole.get(0).exchange().protocol();
    long found = 0;
    for (Call call : heard.calls()) {
      if (!call.exchange().protocol().equals("tcp")
          && !call.exchange().operation().equals("CONNECT")) {
        assertThat(call.exchange().protocol()).as(what).isEqualTo(protocol);
        assertThat(byPlace.getOrDefault(call.exchange().place(), List.of()))
            .as("%s: %s", what, call.fingerprint())
            .anyMatch(truth -> endsAlike(call.exchange(), truth.exchange(), droppedUs));
      }
      found += call.exchange().protocol().equals(protocol) ? 1 : 0;
    }
    return found;
  }

  /** A call whose last packet was dropped ends at the one before. */
  private static boolean endsAlike(Exchange found, Exchange truth, long droppedUs) {
    return (found.status().equals(truth.status()) || found.status().isEmpty())
        && (found.endUs() == truth.endUs()
            || (found.endUs() < truth.endUs() && droppedUs == truth.endUs()));
  }

  /** Nothing shows that replies are due to requests that were sent just before the capture. */
  private static boolean cutsPipeline(List<Call> all, long fromUs) {
    return all.stream()
        .filter(call -> call.exchange().startUs() < fromUs && call.exchange().endUs() >= fromUs)
        .anyMatch(call -> overlapping(call, all) > 1 && !call.id().matches(".*-.*-.*"));
  }

  private static long overlapping(Call call, List<Call> all) {
    return all.stream()
        .filter(other -> other.ends().clientPort == call.ends().clientPort)
        .filter(other -> other.exchange().startUs() <= call.exchange().endUs())
        .filter(other -> other.exchange().endUs() >= call.exchange().startUs())
        .count();
  }

  private static List<Integer> someIndexes(Capture capture) {
    int count = capture.frames().size();
    return new Random(1)
        .ints(0, count)
        .distinct()
        .limit(Math.min(count, rounds(60)))
        .boxed()
        .toList();
  }

  /** -Dfuzz.effort=100 tries that many times as much. */
  private static int rounds(int usual) {
    return usual * Integer.getInteger("fuzz.effort", 1);
  }

  private static List<String> words(String text) {
    return text.isEmpty() ? List.of() : List.of(text.split(" "));
  }

  private static String protocol(String name) {
    return name.replaceFirst("-.*", "").replace("mariadb", "mysql");
  }

  private static Capture capture(String name) {
    return Capture.named(path(name));
  }

  private static String path(String name) {
    return "protocols/" + name;
  }
}

package io.chainstitch.link;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import io.chainstitch.call.Call;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DirectLinkerTest {
  static IntStream seeds() {
    return IntStream.range(0, 24);
  }

  //  a --> c <-- b
  @Test
  void overlappingParentsBothCount() {
    Map<String, LinkedCall> linked =
        byId(
            Rule.DEFAULT,
            call("b").from(2).to(3).between(1050, 1400),
            call("c").from(3).to(4).between(1200, 1300),
            call("a").from(1).to(3).between(1000, 1400));

    assertThat(linked.get("c").parents()).containsExactly("a", "b");
    assertThat(linked.get("a").children()).containsExactly("c");
    assertThat(linked.get("a").parents()).isEmpty();
  }

  @Test
  void callToOneselfIsNotItsOwnParent() {
    Map<String, LinkedCall> linked =
        byId(
            Rule.DEFAULT,
            call("a").from(1).to(1).between(5, 9),
            call("b").from(1).to(1).between(5, 9));

    assertThat(linked.get("a").parents()).containsExactly("b");
    assertThat(linked.get("a").children()).containsExactly("b");
  }

  @Test
  void twoSpellingsOfAnAddressMatchAndAreKept() {
    Map<String, LinkedCall> linked =
        byId(
            Rule.DEFAULT,
            call("a").to("2001:DB8:0:0:0:0:0:1").between(0, 9),
            call("b").from("2001:db8::1").between(1, 2));

    assertThat(linked.get("a").children()).containsExactly("b");
    assertThat(linked.get("a").call().dstIp()).isEqualTo("2001:DB8:0:0:0:0:0:1");
  }

  @Test
  void overlongCallLinksOnlyToChildrenNearItsEnd() {
    Map<String, LinkedCall> linked =
        byId(
            Rule.DEFAULT,
            call("a").from(1).to(2).between(0, 50_000),
            call("b").from(2).to(3).between(10, 29_999),
            call("c").from(2).to(3).between(29_000, 30_000));

    assertThat(linked.get("a").flags()).containsExactly(Wire.Flag.OVERLONG);
    assertThat(linked.get("a").children()).containsExactly("c");
    assertThat(linked.get("b").parents()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "\"", "\u0001", "\u0085", "\uD83D\uDE00"})
  void listOfLongIdsIsCutToFitEitherFormat(String filler) throws Exception {
    List<Row> rows = new ArrayList<>(List.of(call("p").from(1).to(2).between(0, 10_000)));
    for (int i = 0; i < 9_000; i++) {
      rows.add(call(filler.repeat(60) + i).from(2).to(3).between(i, i + 1));
    }

    LinkedCall parent = byId(Rule.DEFAULT, rows.toArray(Row[]::new)).get("p");

    assertThat(parent.flags()).containsExactly(Wire.Flag.TRUNCATED);
    assertThat(parent.childCount()).isEqualTo(9_000);
    assertThat(parent.children().get(0)).isEqualTo(filler.repeat(60) + 0);
    assertThat(ProtoJson.toJson(Wire.LinkedCall.parseFrom(parent.toBytes())).length)
        .isBetween(449_000, 450_300);
    assertThat(parent.toBytes().length).isLessThan(450_300);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void equalsTheOracle(int seed) {
    Random random = new Random(seed);
    int maxLatencyMs = seed % 2 == 0 ? 20_000 : 700;
    int skewMs = new int[] {0, 3, 1_500}[seed % 3];
    int maxLinks = seed % 4 == 0 ? 3 : 10_000;
    // Past several of the linker's batches, so that what it forgets matters.
    int count = seed < 6 ? 13_000 : 400;
    List<Row> rows =
        RandomRows.awkward(random, count, 1 + count / 150, -5_000, count * 20, maxLatencyMs);

    List<LinkedCall> linked = link(new Rule(maxLatencyMs, skewMs, maxLinks), rows);

    List<Result> expected = new Oracle(maxLatencyMs, skewMs, maxLinks).link(rows);
    assertThat(linked).hasSameSizeAs(expected);
    assertThat(linked.stream().map(DirectLinkerTest::viaWire).collect(Collectors.toSet()))
        .isEqualTo(new HashSet<>(expected));
    assertThat(linked.stream().map(LinkedCall::call).toList()).isSortedAccordingTo(Call.END_ORDER);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void listsAreSymmetric(int seed) {
    List<Row> rows = RandomRows.awkward(new Random(seed), 300, 3, 0, 30_000, 5_000);
    List<String> down = new ArrayList<>();
    List<String> up = new ArrayList<>();

    for (LinkedCall linked : link(new Rule(5_000, seed % 3, 10_000), rows)) {
      linked.children().forEach(child -> down.add(linked.call().id() + ">" + child));
      linked.parents().forEach(parent -> up.add(parent + ">" + linked.call().id()));
    }

    assertThat(down.stream().sorted().toList())
        .isNotEmpty()
        .isEqualTo(up.stream().sorted().toList());
  }

  private static Map<String, LinkedCall> byId(Rule rule, Row... rows) {
    return link(rule, List.of(rows)).stream().collect(Collectors.toMap(l -> l.call().id(), l -> l));
  }

  private static List<LinkedCall> link(Rule rule, List<Row> rows) {
    return DirectLinker.linkAll(
        rule,
        rows.stream()
            .map(r -> Call.of(r.id(), r.src(), r.dst(), r.start(), r.latency(), r.end()))
            .toList());
  }

  /** Through protobuf's own parser, which checks the bytes that are written by hand. */
  private static Result viaWire(LinkedCall linked) {
    try {
      Wire.LinkedCall m = Wire.LinkedCall.parseFrom(linked.toBytes());
      return new Result(
          new Row(
              m.getId(),
              m.getSrcIp(),
              m.getDstIp(),
              m.getStartAtMs(),
              m.getLatencyMsec(),
              m.getEndAtMs()),
          m.getParentsList(),
          m.getChildrenList(),
          m.getParentCount(),
          m.getChildCount(),
          m.getFlagsList().stream().map(Enum::name).toList());
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError(e);
    }
  }
}

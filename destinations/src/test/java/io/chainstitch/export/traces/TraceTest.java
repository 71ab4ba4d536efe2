package io.chainstitch.export.traces;

import static io.chainstitch.export.traces.Chains.hop;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceTest {
  @ParameterizedTest
  @CsvSource({
    "4BF92F3577B34DA6A3CE929D0E0E4736, 4bf92f3577b34da6a3ce929d0e0e4736",
    "a3ce929d0e0e4736, a3ce929d0e0e4736",
    "4bf92f35-77b3-4da6-a3ce-929d0e0e4736, 4bf92f3577b34da6a3ce929d0e0e4736"
  })
  void takesAValidTraceIdFromAnyHopBeforeARequestId(String given, String expected) {
    Chain chain =
        Chains.of(
            hop("a", "", 0, "x", "y"),
            hop("r", "a", 1, "y", "z").setTraceId("1".repeat(32)).setTraceIdIsRequestId(true),
            hop("b", "a", 1, "y", "z").setTraceId(given));

    assertThat(Trace.spansOf(chain)).extracting(span -> span.traceId).containsOnly(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "req-17", "00000000000000000000000000000000", "abc"})
  void hashesTheRootOtherwise(String given) {
    HopSpan one = Trace.spansOf(Chains.of(hop("a", "", 0, "x", "y").setTraceId(given))).get(0);
    HopSpan other = Trace.spansOf(Chains.of(hop("a", "", 0, "x", "z").setTraceId(given))).get(0);

    assertThat(one.traceId).matches("[0-9a-f]{32}").isNotEqualTo(other.traceId);
    assertThat(one.tags(HopSpan.RESERVED).getOrDefault("chainstitch.trace_id", ""))
        .isEqualTo(given);
  }

  /** Other ids would make a second trace of every chain that users export again. */
  @Test
  void givesTheIdsOfTheFirstRelease() {
    Chain chain = Chains.of(hop("a", "", 0, "x", "y").setStartAtMs(1_000));
    HopSpan whole = Trace.spansOf(chain).get(0);
    HopSpan cut = Trace.spansOf(Chains.cut(chain).get(0)).get(0);

    assertThat(whole.traceId + " " + whole.id + " " + cut.traceId + " " + cut.id)
        .isEqualTo(
            "dff64bf273bd60dda1cc150e9d69da1e -3498337589843801897"
                + " c0d2da331434a551ef6a2020cd4dbd09 5031865332618862607");
  }

  @Test
  void keepsEveryParentWhereverAChainIsCut() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      // A call's id is all that a later part knows of it, so only whole chains repeat them here.
      boolean whole = seed % 3 == 0;
      List<Integer> parents = new ArrayList<>(List.of(-1));
      List<Hop.Builder> hops = new ArrayList<>(List.of(hop("0", "", 0, "x", "x")));
      for (int at = 1; at < 30; at++) {
        int parent = at - 1;
        while (parent > 0 && random.nextBoolean()) {
          parent = parents.get(parent);
        }
        parents.add(parent);
        Hop.Builder above = hops.get(parent);
        hops.add(hop(whole ? "same" : "" + at, above.getId(), above.getDepth() + 1, "x", "x"));
      }
      Chain chain = Chains.of(hops.toArray(Hop.Builder[]::new));
      int[] places = random.ints(5, 1, 30).distinct().sorted().toArray();

      List<HopSpan> spans =
          (whole ? List.of(chain) : Chains.cut(chain, places))
              .stream().flatMap(part -> Trace.spansOf(part).stream()).toList();

      List<Long> ids = spans.stream().map(span -> span.id).toList();
      assertThat(ids).doesNotHaveDuplicates();
      assertThat(spans).extracting(span -> ids.indexOf(span.parentId)).isEqualTo(parents);
      assertThat(spans).extracting(span -> span.traceId).containsOnly(spans.get(0).traceId);
    }
  }

  @Test
  void givesEveryPartTheTraceIdOfTheWholeChain() {
    String id = "a3ce929d0e0e4736";
    Chain chain = Chains.checkout("shop").toBuilder().setTraceId(id).build();

    assertThat(Chains.cut(chain, 2)).flatMap(Trace::spansOf).allMatch(s -> s.traceId.equals(id));
  }
}

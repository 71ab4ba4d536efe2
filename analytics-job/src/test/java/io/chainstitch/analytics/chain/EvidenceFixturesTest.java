package io.chainstitch.analytics.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.Fixture;
import io.chainstitch.analytics.parent.Scene;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** State with clocks, beats, counts of evidence, inherited clues, own calls and rivals in it. */
class EvidenceFixturesTest {
  private static final long CHECKPOINT_MS = 75_000;

  /** Writes the fixtures of this build into a directory. */
  public static void main(String[] args) throws Exception {
    Fixture fixture = new Fixture(Path.of(args[0]));
    try (Topology job = new Topology(new MemoryStateBackend(), 1, null, new ArrayList<>())) {
      job.announce(Rule.DEFAULT);
      job.send(sides());
      job.sealBefore(CHECKPOINT_MS);
      job.save(fixture);
    }
  }

  static List<Fixture> fixtures() throws IOException {
    return Fixture.in("chains-with-evidence");
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void storedStateFinishesTheChains(Fixture fixture) throws Exception {
    List<Chain> written = new ArrayList<>();
    try (Topology job = new Topology(new MemoryStateBackend(), 1, fixture, written)) {
      job.sealFrom(CHECKPOINT_MS);
    }
    Map<String, Hop> hops = Chaining.hopsById(written);

    assertThat(hops.values())
        .filteredOn(hop -> hop.getId().contains("/"))
        .hasSizeGreaterThan(200)
        .allMatch(hop -> hop.getId().startsWith(hop.getParentId() + "/"));
    // The first two were links at the checkpoint. The third is alone in its step.
    assertThat(hops.get("of s40").getRivalsCount()).isEqualTo(1);
    assertThat(written)
        .filteredOn(chain -> chain.getRootId().equals("poll40"))
        .singleElement()
        .matches(chain -> chain.getFlagsList().contains(Chain.Flag.OWN));
    assertThat(hops.get("of rare6").getParentId()).isEqualTo("rare6");
  }

  private static List<Side> sides() {
    return ChainOperatorsTest.sidesOfCalls(Rule.DEFAULT, Scene.withAllEvidence());
  }
}

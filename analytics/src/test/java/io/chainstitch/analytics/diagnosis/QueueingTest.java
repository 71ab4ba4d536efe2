package io.chainstitch.analytics.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.DiagnosisWire.Diagnosis;
import io.chainstitch.proto.DiagnosisWire.Suspect;
import io.chainstitch.time.TimeRange;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * A simulated app with a pool of four, which gets 25 requests a second and asks a cache and a db.
 */
class QueueingTest {
  private static final TimeRange PERIOD = new TimeRange(30_000, 50_000);
  private static final int SEEDS = 10;

  private boolean poolIsOfWorkers;
  private int poolSize = 4;
  private int dbAddsMs;
  private int appAddsFirstMs;
  private int appAddsLastMs;
  private long timeoutMs = Long.MAX_VALUE;

  @Test
  void aSlowCalleeThatExhaustsConnectionsIsFirst() {
    dbAddsMs = 200;

    assertRanks("db", "app");
    assertThat(diagnose(chains(1)).getSuspects(1).getEvidence().getSummary())
        .endsWith("its requests queued for a pool that db kept busy");
  }

  @Test
  void aSlowCalleeThatExhaustsWorkersIsFirst() {
    poolIsOfWorkers = true;
    dbAddsMs = 200;

    assertRanks("db", "app");
  }

  @Test
  void timeoutsInTheQueueDoNotPutItsHostFirst() {
    dbAddsMs = 400;
    timeoutMs = 1_000;

    assertRanks("db", "app");
  }

  @Test
  void halfOfTheChainsAreEnough() {
    dbAddsMs = 200;
    List<Chain> chains = chains(1);
    Collections.shuffle(chains, new Random(1));

    assertThat(hosts(diagnose(chains.subList(0, chains.size() / 2)))).containsExactly("db", "app");
  }

  @Test
  void aHostThatIsSlowBeforeItCallsASlowCalleeIsNotExcused() {
    poolSize = 1_000;
    dbAddsMs = 200;
    appAddsFirstMs = 600;

    assertRanks("app", "db");
  }

  @Test
  void aHostThatKeepsItsOwnWorkersBusyIsNotExcused() {
    poolIsOfWorkers = true;
    dbAddsMs = 10;
    appAddsLastMs = 200;

    assertRanks("app", "db");
  }

  @Test
  void servicesOfOneMachineAreNamedByPortAndOthersAreNot() {
    dbAddsMs = 200;
    List<Chain> apart = new ArrayList<>();
    List<Chain> together = new ArrayList<>();
    for (Chain chain : chains(1)) {
      Chain.Builder moved = chain.toBuilder();
      for (Hop.Builder hop : moved.getHopsBuilderList()) {
        hop.setDstPort(
            hop.getDstIp().equals("app") ? 80 : hop.getDstIp().equals("db") ? 5432 : 6379);
      }
      apart.add(moved.build());
      for (Hop.Builder hop : moved.getHopsBuilderList()) {
        hop.setDstIp("10.0.0.1").setSrcIp(hop.getDepth() == 0 ? "user" : "10.0.0.1");
      }
      together.add(moved.build());
    }
    PeriodComparison comparison = new PeriodComparison(PERIOD);
    together.forEach(comparison::add);

    assertThat(hosts(diagnose(apart))).containsExactly("db", "app");
    assertThat(hosts(diagnose(together))).containsExactly("10.0.0.1:5432", "10.0.0.1:80");
    for (List<Chain> chains : List.of(apart, together)) {
      assertThat(diagnose(chains).getSuspects(0).getEvidence().getExamplesList())
          .hasSize(3)
          .allMatch(example -> example.getCallId().endsWith("db"));
    }
    assertThat(hosts(comparison.diagnose(alertOn("10.0.0.1")))).hasSize(2);
    assertThat(hosts(comparison.diagnose(alertOn("10.0.0.1:80")))).hasSize(2);
    assertThat(hosts(comparison.diagnose(alertOn("10.0.0.1:6379")))).isEmpty();
  }

  private void assertRanks(String... expected) {
    for (int seed = 0; seed < SEEDS; seed++) {
      assertThat(hosts(diagnose(chains(seed)))).as("seed " + seed).containsExactly(expected);
    }
  }

  private List<Chain> chains(int seed) {
    Random random = new Random(seed);
    PriorityQueue<Long> freeAtMs = new PriorityQueue<>(Collections.nCopies(poolSize, 0L));
    List<Chain> chains = new ArrayList<>();
    for (long ms = 0; ms < PERIOD.toMs(); ms += (long) (-40 * Math.log(random.nextDouble()))) {
      double fault = PERIOD.contains(ms) ? 0.5 + random.nextDouble() : 0;
      long cacheMs = (poolIsOfWorkers ? Math.max(ms, freeAtMs.element()) : ms) + 1;
      long dbMs = Math.max(cacheMs + 2 + (long) (fault * appAddsFirstMs), freeAtMs.element());
      long dbEndMs = dbMs + 2 + random.nextInt(4) + (long) (fault * dbAddsMs);
      long endMs = dbEndMs + 1 + (long) (fault * appAddsLastMs);
      Hop.Builder cache = hop("app", "cache", cacheMs, cacheMs + 1);
      Chain.Builder chain = Chain.newBuilder().setStartAtMs(ms);
      if (dbMs - ms > timeoutMs) {
        chain.addHops(hop("user", "app", ms, ms + timeoutMs).setError(true)).addHops(cache);
      } else {
        freeAtMs.remove();
        freeAtMs.add(poolIsOfWorkers ? endMs : dbEndMs);
        chain.addHops(hop("user", "app", ms, endMs).setSelfMs(endMs - ms - 1 - (dbEndMs - dbMs)));
        chain.addHops(cache).addHops(hop("app", "db", dbMs, dbEndMs));
      }
      chains.add(chain.build());
    }
    return chains;
  }

  private static Hop.Builder hop(String src, String dst, long startMs, long endMs) {
    Hop.Builder hop = Hop.newBuilder().setId(startMs + dst).setSrcIp(src).setDstIp(dst);
    hop.setDepth(src.equals("user") ? 0 : 1).setStartAtMs(startMs);
    return hop.setLatencyMsec(endMs - startMs).setSelfMs(endMs - startMs);
  }

  private static Alert alertOn(String subject) {
    return Alert.newBuilder().setService(subject).build();
  }

  private static Diagnosis diagnose(List<Chain> chains) {
    PeriodComparison comparison = new PeriodComparison(PERIOD);
    chains.forEach(comparison::add);
    Illustration illustration = new Illustration(comparison.diagnose());
    chains.forEach(illustration::add);
    return illustration.finish();
  }

  private static List<String> hosts(Diagnosis diagnosis) {
    return diagnosis.getSuspectsList().stream().map(Suspect::getHost).toList();
  }
}

package io.chainstitch.analytics.diagnosis;

import static io.chainstitch.analytics.diagnosis.Shop.slow;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.DiagnosisWire.Change;
import io.chainstitch.proto.DiagnosisWire.Diagnosis;
import io.chainstitch.proto.DiagnosisWire.Evidence;
import io.chainstitch.proto.DiagnosisWire.ExampleChain;
import io.chainstitch.proto.DiagnosisWire.Suspect;
import io.chainstitch.time.TimeRange;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Two minutes of a {@link Shop}, the second of which is the period. */
class DiagnosisTest {
  private static final TimeRange PERIOD = new TimeRange(60_000, 120_000);

  private final Random random = new Random(9);

  @Test
  void calmTrafficHasNoSuspect() {
    for (int seed = 0; seed < 30; seed++) {
      Shop shop = new Shop(seed, hop -> hop.setError(random.nextInt(100) == 0));

      Diagnosis diagnosis =
          diagnose(shop.chains(60_000 - 2_000L * (seed + 1), 62_000 + 500L * seed), null);

      assertThat(diagnosis.getSummary()).as("seed " + seed).startsWith("Nothing changed");
    }
  }

  @Test
  void slowHostIsNamedAndNotThoseThatWaitForIt() {
    Diagnosis diagnosis = during(at("db", hop -> slow(hop, 50)));

    assertThat(hosts(diagnosis)).containsExactly("db");
    Evidence evidence = diagnosis.getSuspects(0).getEvidence();
    assertThat(evidence.getBefore().getAvgSelfMs()).isBetween(10.0, 13.0);
    assertThat(evidence.getDuring().getAvgSelfMs()).isBetween(60.0, 63.0);
    assertThat(evidence.getTagsList()).isEmpty();
    assertThat(evidence.getExamplesList())
        .hasSize(3)
        .allMatch(it -> it.getCallId().endsWith("-db") && it.getSelfMs() > 70);
  }

  @Test
  void rareOperationIsFoundInAHostThatHardlyChanged() {
    Diagnosis diagnosis =
        during(at("db", hop -> slow(hop, hop.getOperation().equals("write") ? 40 : 0)));

    assertThat(diagnosis.getSummary()).contains("db: its own time on write grew");
    assertThat(diagnosis.getSuspects(0).getEvidence().getOperationsList())
        .extracting(Change::getName)
        .containsExactly("write");
  }

  @Test
  void fewVerySlowCallsAreFound() {
    assertThat(hosts(during(at("db", hop -> slow(hop, random.nextInt(15) == 0 ? 500 : 0)))))
        .containsExactly("db");
  }

  @Test
  void moreCallsOfAnOperationThatWasAlwaysSlowAreNoFault() {
    Shop shop =
        new Shop(
            1,
            at(
                "db",
                hop -> {
                  if (hop.getStartAtMs() >= 60_000 && random.nextBoolean()) {
                    hop.setOperation("write");
                  }
                  slow(hop, hop.getOperation().equals("write") ? 100 : 0);
                }));

    assertThat(hosts(diagnose(shop.chains(0, 119_000), null))).isEmpty();
  }

  @Test
  void tagValueOfTheSlowOrTheFailedCallsIsNamed() {
    for (Consumer<Hop.Builder> harm :
        List.<Consumer<Hop.Builder>>of(hop -> slow(hop, 200), hop -> hop.setError(true))) {
      Diagnosis diagnosis =
          during(
              at(
                  "cart",
                  hop -> {
                    if (hop.getTagsOrThrow("zone").equals("z2")) {
                      harm.accept(hop);
                    }
                  }));

      assertThat(hosts(diagnosis)).containsExactly("cart");
      assertThat(diagnosis.getSuspects(0).getEvidence().getTagsList())
          .extracting(tag -> tag.getKey() + "=" + tag.getValue())
          .containsExactly("zone=z2");
    }
  }

  @Test
  void errorsBelongToTheHostThatBeganThem() {
    Diagnosis diagnosis =
        during(at("db", hop -> hop.setStatus("503").setError(random.nextInt(3) == 0)));

    assertThat(hosts(diagnosis)).containsExactly("db");
    assertThat(diagnosis.getSuspects(0).getEvidence().getExamplesList())
        .hasSize(3)
        .allMatch(ExampleChain::getError);
  }

  @Test
  void errorsThatBeganFirstRankFirstDespiteStrayOnes() {
    Shop shop =
        new Shop(
            1,
            hop -> {
              boolean db =
                  hop.getDstIp().equals("db")
                      && hop.getStartAtMs() > 75_000
                      && random.nextInt(3) == 0;
              boolean mail = hop.getDstIp().equals("mail") && hop.getStartAtMs() > 90_000;
              hop.setError(db || mail || random.nextInt(50) == 0);
            });

    Diagnosis diagnosis = diagnose(shop.chains(0, 119_000), null);

    assertThat(hosts(diagnosis)).containsExactly("db", "mail");
    assertThat(diagnosis.getSuspects(0).getEvidence().getErrorsBeganMs())
        .isBetween(73_000L, 78_000L);
  }

  @Test
  void callerIsNamedWhenAllItsCalleesSlowDownForItAlone() {
    Consumer<Hop.Builder> fault = hop -> slow(hop, hop.getSrcIp().equals("web") ? 80 : 0);

    Diagnosis diagnosis = during(fault);

    assertThat(hosts(diagnosis)).containsExactly("web");
    assertThat(diagnosis.getSuspects(0).getEvidence().getCalleesCount()).isEqualTo(3);
    assertThat(diagnosis.getSuspects(0).getEvidence().getExamplesCount()).isEqualTo(3);
    assertThat(hosts(during(fault.andThen(hop -> hop.setSeenAt("callee")))))
        .containsExactlyInAnyOrder("cart", "ads", "mail");
  }

  @Test
  void twoSlowCalleesAreNotTheirCallersFault() {
    Diagnosis diagnosis =
        during(at("ads", hop -> slow(hop, 80)).andThen(at("mail", hop -> slow(hop, 40))));

    assertThat(hosts(diagnosis)).containsExactly("ads", "mail");
  }

  @Test
  void newHostIsHeldAgainstTheSlowestKnownOne() {
    Diagnosis harmless = during(at("mail", hop -> hop.setDstIp("mail2")));
    Diagnosis slow = during(at("mail", hop -> slow(hop.setDstIp("mail2"), 90)));

    assertThat(hosts(harmless)).isEmpty();
    assertThat(harmless.getQuietHostsList()).extracting(Change::getName).containsExactly("mail");
    assertThat(slow.getSummary()).contains("mail2: it is new, and is compared with");
  }

  @Test
  void alertIsNotBlamedOnAnIncidentElsewhere() {
    List<Chain> chains =
        chains(at("db", hop -> slow(hop, 30)).andThen(at("mail", hop -> slow(hop, 300))));

    assertThat(hosts(diagnose(chains, Alert.newBuilder().setDstIp("cart").build())))
        .containsExactly("db");
    assertThat(hosts(diagnose(chains, Alert.newBuilder().setService("web").build())))
        .containsExactly("mail", "db");
  }

  private static Consumer<Hop.Builder> at(String host, Consumer<Hop.Builder> fault) {
    return hop -> {
      if (hop.getDstIp().equals(host)) {
        fault.accept(hop);
      }
    };
  }

  private static List<Chain> chains(Consumer<Hop.Builder> fault) {
    List<Chain> chains = new ArrayList<>(new Shop(1, hop -> {}).chains(0, 59_000));
    chains.addAll(new Shop(2, fault).chains(60_000, 119_000));
    return chains;
  }

  private static Diagnosis during(Consumer<Hop.Builder> fault) {
    return diagnose(chains(fault), null);
  }

  private static Diagnosis diagnose(List<Chain> chains, Alert alert) {
    PeriodComparison comparison = new PeriodComparison(PERIOD);
    chains.forEach(comparison::add);
    Illustration illustration =
        new Illustration(alert == null ? comparison.diagnose() : comparison.diagnose(alert));
    chains.forEach(illustration::add);
    return illustration.finish();
  }

  private static List<String> hosts(Diagnosis diagnosis) {
    return diagnosis.getSuspectsList().stream().map(Suspect::getHost).toList();
  }
}

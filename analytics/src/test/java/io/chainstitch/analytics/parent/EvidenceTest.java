package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.Scene.op;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Values and connections, each where timing says next to nothing. */
class EvidenceTest {
  private static final UnaryOperator<Call> NO_CLUES = Call::withoutEvidence;
  private static final UnaryOperator<Call> NO_CONNECTIONS =
      call -> {
        Details all = call.details();
        return op(all.operation())
            .startUs(all.startUs())
            .endUs(all.endUs())
            .clues(all.clues(), all.replyClues())
            .attachTo(call);
      };

  private final Scene scene = new Scene();

  @Test
  void valueFindsTheParentAmongHundreds() {
    for (int i = 0; i < 1_000; i++) {
      int order = scene.clue();
      double startMs = scene.between(0, 4_000);
      scene.add("p" + i, "a", "b", startMs, 1_500, op("buy", order));
      scene.add("p" + i + "/0", "b", "c", startMs + scene.between(1, 1_400), 20, op("save", order));
    }

    assertThat(scene.shareRight()).isGreaterThan(0.99);
    assertThat(scene.shareRight(NO_CLUES)).isLessThan(0.1);
    assertThat(scene.chains()).allMatch(chain -> !chain.toString().contains("clues"));
  }

  @Test
  void parentsReplyRepeatsItsChildsReply() {
    for (int i = 0; i < 500; i++) {
      int[] price = {scene.clue()};
      double startMs = scene.between(0, 10_000);
      scene.add("p" + i, "a", "b", startMs, 300, op("quote").clues(new int[0], price));
      DetailsBuilder child = op("price").clues(new int[] {scene.clue()}, price);
      scene.add("p" + i + "/0", "b", "c", startMs + scene.between(1, 270), 20, child);
    }

    assertThat(scene.shareRight()).isGreaterThan(0.99);
  }

  @Test
  void valuesThatAreNeverCopiedDoNoHarm() {
    for (int i = 0; i < 500; i++) {
      double startMs = scene.between(0, 10_000);
      double sentMs = startMs + scene.between(1, 1.5);
      double ms = scene.between(20, 100);
      scene.add("p" + i, "a", "b", startMs, ms + 2, op("list", scene.random.nextInt(20)));
      scene.add("p" + i + "/0", "b", "c", sentMs, ms, op("page", scene.random.nextInt(20)));
    }

    assertThat(scene.shareRight()).isGreaterThan(scene.shareRight(NO_CLUES) - 0.005);
  }

  @Test
  void valueFromASiblingsReplyLeadsToTheirParent() {
    for (int i = 0; i < 500; i++) {
      int[] user = {scene.clue()};
      int[] row = {scene.clue()};
      double startMs = scene.between(0, 10_000);
      scene.add("p" + i, "a", "b", startMs, 900, op("orders", user[0]));
      double sentMs = startMs + scene.between(1, 400);
      scene.add("p" + i + "/0", "b", "c", sentMs, 20, op("find").clues(user, row));
      scene.add("p" + i + "/1", "b", "c", sentMs + scene.between(21, 400), 20, op("read", row[0]));
    }

    assertThat(scene.shareRight()).isGreaterThan(0.97);
  }

  @Test
  void onOneMachineAValueLeadsToTheNearestCallThatCarriesIt() {
    for (int i = 0; i < 500; i++) {
      int order = scene.clue();
      double startMs = scene.between(0, 10_000);
      double endMs = startMs + scene.between(100, 200);
      String id = "p" + i;
      for (int tier = 0; tier < 4; tier++, id += "/0") {
        String caller = tier == 0 ? "a" : "m";
        scene.add(id, caller, "m", startMs, endMs - startMs, op("get", order).dstPort(80 + tier));
        startMs += scene.between(0.1, 10);
        endMs -= scene.between(0.1, 10);
      }
    }

    assertThat(scene.shareRight()).isGreaterThan(0.98);
  }

  @Test
  void onOneMachineTheCallsOfAFanOutStaySiblings() {
    for (int i = 0; i < 500; i++) {
      int order = scene.clue();
      double startMs = scene.between(0, 20_000);
      double endMs = startMs;
      for (int port = 1; port <= 2; port++) {
        DetailsBuilder details = op("get", order).dstPort(port);
        double sentMs = startMs + 1 + 0.2 * port;
        double ms = scene.between(5, 60);
        endMs = Math.max(endMs, scene.add("p" + i + "/" + port, "m", "m", sentMs, ms, details));
      }
      scene.add("p" + i, "a", "m", startMs, endMs + 1 - startMs, op("page", order));
    }

    assertThat(scene.shareRight()).isGreaterThan(0.95);
  }

  @Test
  void connectionForEachRequestGoesToOneParentAcrossSteps() {
    for (int i = 0; i < 200; i++) {
      double startMs = scene.between(0, 45_000);
      double nowMs = startMs + scene.between(1, 30);
      for (int query = 0; query < 12; query++) {
        DetailsBuilder details = op("select").connection("c" + i);
        nowMs =
            scene.add("p" + i + "/" + query, "b", "c", nowMs + scene.between(1, 300), 1, details);
      }
      scene.add("p" + i, "a", "b", startMs, nowMs + scene.between(1, 30) - startMs, op("page"));
    }

    assertThat(scene.shareRight()).isGreaterThan(0.95);
    assertThat(scene.shareRight(NO_CONNECTIONS)).isLessThan(0.6);
  }

  @Test
  void transactionHoldsItsConnectionAndThePoolsNextBorrowerDoesNot() {
    double[] freeAtMs = new double[8];
    double startMs = 0;
    for (int i = 0; i < 600; i++) {
      int order = scene.clue();
      startMs += scene.between(0, 40);
      int lent = 0;
      for (int at = 0; at < freeAtMs.length; at++) {
        lent = freeAtMs[at] < freeAtMs[lent] ? at : lent;
      }
      double nowMs = Math.max(startMs, freeAtMs[lent]);
      for (DetailsBuilder step : Arrays.asList(op("begin"), op("insert", order), op("commit"))) {
        String id = "p" + i + "/" + step.operation();
        nowMs =
            scene.add(id, "b", "c", nowMs + scene.between(1, 60), 2, step.connection("c" + lent));
      }
      freeAtMs[lent] = nowMs;
      scene.add(
          "p" + i, "a", "b", startMs, nowMs + scene.between(1, 60) - startMs, op("buy", order));
    }

    assertThat(scene.shareRight()).isGreaterThan(0.93);
    assertThat(scene.shareRight(NO_CONNECTIONS)).isLessThan(0.8);
  }
}

package io.chainstitch.live.watch;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.DirectAnalytics;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.formats.Inventory;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.options.AnalyticsOptions;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.page.Screen;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The wall clock is moved by hand. */
class WatchTest {
  private static final long START_MS = 1_714_564_800_000L;

  private final Shown shown = new Shown();
  private final List<LinkedCall> results = new ArrayList<>();
  private final Watch watch =
      new Watch(
          new Linking(Rule.DEFAULT, new JoinOptions(), Inventory.NONE, call -> call),
          5_000,
          analytics(shown),
          results::add,
          shown);
  private long wallMs = START_MS;

  @Test
  void aLiveStreamGivesWhatTheSameCallsGiveFromAFileEvenBeforeItEnds() throws Exception {
    Random random = new Random(1);
    List<Call> calls = new ArrayList<>();
    for (int i = 0; i < 1_500; i++) {
      long startMs = START_MS + 60L * i + (i > 700 ? 100_000 : 0);
      int latencyMs = 20 + random.nextInt(i % 100 == 0 ? 25_000 : 200);
      calls.add(Call.of("r" + i, "user", "web", startMs, latencyMs));
      calls.add(Call.of("q" + i, "web", "db", startMs + 2, latencyMs - 5));
    }
    calls.sort(Comparator.comparingLong(Call::endMs));
    Shown fromFile = new Shown();
    DirectAnalytics direct = analytics(fromFile);
    List<LinkedCall> linked = DirectLinker.linkAll(Rule.DEFAULT, calls);
    linked.forEach(direct::add);
    direct.finish();

    for (Call call : calls) {
      waitUntil(call.endMs());
      watch.put(call, null);
    }
    waitUntil(wallMs + 300_000);

    assertThat(results)
        .extracting(LinkedCall::toBytes)
        .containsExactlyElementsOf(linked.stream().map(LinkedCall::toBytes).toList());
    assertThat(shown.chains).containsExactlyInAnyOrderElementsOf(fromFile.chains);
    assertThat(shown.figures).containsExactlyInAnyOrderElementsOf(fromFile.figures);
    assertThat(shown.warnings).isEmpty();
  }

  @Test
  void aChainShowsWithinSecondsAndASlowParentCompletesIt() throws Exception {
    waitUntil(START_MS + 1_000);
    watch.put(Call.of("query", "web", "db", START_MS + 10, 500), null);
    waitUntil(START_MS + 4_000);
    assertThat(shown.previewedHops()).containsExactly(List.of("query"));

    waitUntil(START_MS + 18_000);
    watch.put(Call.of("slow", "user", "web", START_MS, 18_000), null);
    waitUntil(START_MS + 21_000);

    assertThat(shown.previewedHops()).containsExactly(List.of("slow", "query"));
    assertThat(shown.chains).isEmpty();
  }

  @Test
  void aRequestThatWasCapturedTwiceIsOneCall() throws Exception {
    watch.put(
        Details.builder().wireId(7).attachTo(Call.of("out", "user", "virtual", START_MS, 50)),
        null);
    watch.put(
        Details.builder().wireId(7).attachTo(Call.of("in", "user", "pod", START_MS + 1, 48)), null);
    waitUntil(START_MS + 3_000);
    assertThat(shown.previewedHops()).hasSize(1);

    watch.finish(wallMs);

    assertThat(results).singleElement().matches(result -> result.call().dstIp().equals("pod"));
  }

  @Test
  void oldFilesThatArePouredInOneAfterAnotherStillMeet() throws Exception {
    wallMs += 86_400_000;
    for (String host : List.of("db", "web")) {
      for (int minute = 0; minute < 10; minute++) {
        long startMs = START_MS + 60_000L * minute;
        watch.put(
            host.equals("db")
                ? Call.of("q" + minute, "web", "db", startMs + 1, 5)
                : Call.of("r" + minute, "user", "web", startMs, 9),
            null);
      }
      waitUntil(wallMs + 1_000);
    }
    watch.finish(wallMs);

    assertThat(results).hasSize(20).allMatch(it -> it.parentCount() + it.childCount() == 1);
  }

  @Test
  void whatIsLateOrDroppedIsCountedOnThePage() throws Exception {
    watch.put(Call.of("first", "a", "b", START_MS - 5, 1), null);
    waitUntil(START_MS + 60_000);
    for (int i = 0; i < 50_003; i++) {
      watch.offer(Call.of("old" + i, "a", "b", START_MS, 1));
    }

    waitUntil(wallMs + 1_000);

    assertThat(shown.warnings.get("dropped")).contains(" 3 calls");
    assertThat(shown.warnings.get("late")).startsWith("50,000 calls");
    assertThat(watch.summary()).isEqualTo("records: 1, late: 50000, dropped: 3");
  }

  private void waitUntil(long timeMs) {
    while (wallMs + 500 <= timeMs) {
      wallMs += 500;
      watch.step(wallMs);
    }
  }

  private static DirectAnalytics analytics(Shown out) {
    FigureSettings settings =
        FigureSettings.of(CommandLine.populateCommand(new AnalyticsOptions()));
    return new DirectAnalytics(
        Rule.DEFAULT, settings, List.of(), out::addChain, out::addFigure, out::addAlert);
  }

  private static final class Shown implements Screen {
    final List<Chain> chains = new ArrayList<>();
    final List<Chain> previews = new ArrayList<>();
    final List<Figure> figures = new ArrayList<>();
    final Map<String, String> warnings = new HashMap<>();

    List<List<String>> previewedHops() {
      return previews.stream()
          .map(chain -> chain.getHopsList().stream().map(Hop::getId).toList())
          .toList();
    }

    @Override
    public void addChain(Chain chain) {
      chains.add(chain);
    }

    @Override
    public void addFigure(Figure figure) {
      figures.add(figure);
    }

    @Override
    public void addAlert(Alert turn) {
      throw new AssertionError("there are no rules");
    }

    @Override
    public void preview(long fromMs, List<Chain> newest) {
      previews.removeIf(chain -> chain.getStartAtMs() >= fromMs);
      previews.addAll(newest);
    }

    @Override
    public void chainsCompleteBefore(long timeMs) {
      previews.removeIf(chain -> chain.getStartAtMs() + chain.getTotalMs() < timeMs);
    }

    @Override
    public void warn(String about, String message) {
      warnings.put(about, message);
    }
  }
}

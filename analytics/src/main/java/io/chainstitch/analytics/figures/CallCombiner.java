package io.chainstitch.analytics.figures;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.Outcome;
import io.chainstitch.call.Services;
import io.chainstitch.link.Side;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Counts each call once, by its received side. That takes one hash look-up and one append for its
 * link, and the same for its port, service and operation if it has them. It is all the work that
 * figures and alerts do for a call: the rest is done for each link.
 */
final class CallCombiner implements Combiner<Side> {
  /** Memory is reckoned in calls, and a link takes as much as this many. */
  private static final int LINK_WEIGHT = 20;

  private static final int MAX_WEIGHT = 1_000_000;

  private final FigureSettings settings;
  private final Consumer<Partial> out;
  private final NavigableMap<Long, Pane> panesByLastMs = new TreeMap<>();
  private @Nullable Pane latest;
  private int weight;

  CallCombiner(FigureSettings settings, Consumer<Partial> out) {
    this.settings = settings;
    this.out = out;
  }

  @Override
  public void add(Side side) {
    Call call = side.call();
    Pane pane = paneHolding(call.endMs());
    Details details = call.details();
    Outcome outcome = Outcome.of(details);
    int added = count(pane.links, Subject.link(call.srcHost(), call.dstHost()), side, outcome);
    if (!details.isEmpty()) {
      String host = call.dstHost();
      String atPort = Services.atPort(host, details.dstPort());
      String service = details.dstService();
      if (!atPort.equals(host)) {
        added += count(pane.ports, Subject.link(call.srcHost(), atPort), side, outcome);
        service = service.isEmpty() ? atPort : service;
      }
      String operation = details.operation();
      if (!service.isEmpty()) {
        added += count(pane.named, Subject.ofService(service), side, outcome);
      }
      if (!operation.isEmpty()) {
        String owner = service.isEmpty() ? host : service;
        added += count(pane.named, Subject.ofOperation(owner, operation), side, outcome);
      }
    }
    pane.pulse.add(call.endMs());
    pane.weight += added;
    weight += added;
    if (weight > MAX_WEIGHT) {
      flush();
    }
  }

  @Override
  public void flushThrough(long watermarkMs) {
    while (!panesByLastMs.isEmpty() && panesByLastMs.firstKey() <= watermarkMs) {
      Pane pane = panesByLastMs.pollFirstEntry().getValue();
      latest = null;
      weight -= pane.weight;
      send(pane);
    }
  }

  /** Returns the weight added. */
  private static int count(
      Map<Subject, Latencies> subjects, Subject subject, Side side, Outcome outcome) {
    Latencies latencies = subjects.computeIfAbsent(subject, unused -> new Latencies());
    latencies.add(side.call().latencyMs(), side.isOverlong());
    latencies.add(outcome);
    return latencies.calls() == 1 ? LINK_WEIGHT : 1;
  }

  private Pane paneHolding(long timeMs) {
    if (latest == null || !latest.span.holds(timeMs)) {
      Window window = settings.windowHolding(timeMs);
      Window topWindow = settings.topWindowHolding(timeMs);
      latest =
          panesByLastMs.computeIfAbsent(
              window.overlap(topWindow).lastMs(), unused -> new Pane(window, topWindow));
    }
    return latest;
  }

  private void send(Pane pane) {
    Sharded<SubjectLatencies> subjects = withHosts(pane.links);
    Sharded<LinkTotals> totals = new Sharded<>(() -> new LinkTotals(settings.top()));
    pane.links.forEach(
        (link, latencies) ->
            totals.shardOf(link).add(link, latencies.calls(), latencies.totalMs()));
    pane.named.forEach((subject, latencies) -> subjects.shardOf(subject).adopt(subject, latencies));
    out.accept(Partial.of(new Slot(Stage.PULSE, pane.window, 0), pane.pulse));
    subjects.sendTo(Stage.LATENCIES, pane.window, out);
    totals.sendTo(Stage.LINKS, pane.topWindow, out);
    withHosts(pane.ports).sendTo(Stage.PORTS, pane.window, out);
  }

  private Sharded<SubjectLatencies> withHosts(Map<Subject, Latencies> links) {
    Sharded<SubjectLatencies> subjects =
        new Sharded<>(() -> new SubjectLatencies(settings.maxOperations()));
    links.forEach(
        (link, latencies) -> {
          Subject host = Subject.host(link.dst());
          subjects.shardOf(link).adopt(link, latencies);
          subjects.shardOf(host).of(host).merge(latencies);
        });
    return subjects;
  }

  /** The calls that share both a window and a top window. Neither size need divide the other. */
  private static final class Pane {
    final Window window;
    final Window topWindow;
    final Window span;
    final Map<Subject, Latencies> links = new HashMap<>();
    final Map<Subject, Latencies> ports = new HashMap<>();
    final Map<Subject, Latencies> named = new HashMap<>();
    final Pulse pulse = new Pulse();
    int weight;

    Pane(Window window, Window topWindow) {
      this.window = window;
      this.topWindow = topWindow;
      this.span = window.overlap(topWindow);
    }
  }
}

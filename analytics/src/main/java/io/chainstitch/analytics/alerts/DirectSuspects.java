package io.chainstitch.analytics.alerts;

import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.analytics.figures.Window;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** What {@link SuspectFunction} does, in one thread. Alerts leave in the order that they came. */
public final class DirectSuspects {
  private final Consumer<Alert> out;
  private final Deque<Alert> waiting = new ArrayDeque<>();
  private final NavigableMap<Long, Partial> samplesByStartMs = new TreeMap<>();

  public DirectSuspects(Consumer<Alert> out) {
    this.out = out;
  }

  public void add(Alert alert) {
    if (waiting.isEmpty() && !Template.lacksSuspect(alert)) {
      out.accept(alert);
    } else {
      waiting.add(alert);
    }
  }

  /** Takes the samples in order of their windows. */
  public void add(Partial sample) {
    Window window = sample.window();
    samplesByStartMs.put(window.startMs(), sample);
    release(window.endMs());
    while (samplesByStartMs.size() > SuspectNamer.KEPT_WINDOWS) {
      samplesByStartMs.pollFirstEntry();
    }
  }

  public void finish() {
    release(Long.MAX_VALUE);
  }

  private void release(long sampledBeforeMs) {
    SuspectNamer namer = new SuspectNamer(samplesByStartMs::get);
    while (!waiting.isEmpty() && waiting.element().getWindowEndMs() <= sampledBeforeMs) {
      out.accept(namer.complete(waiting.remove()));
    }
  }
}

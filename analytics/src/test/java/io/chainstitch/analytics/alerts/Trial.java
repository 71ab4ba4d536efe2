package io.chainstitch.analytics.alerts;

import static io.chainstitch.oracle.Row.call;

import io.chainstitch.analytics.figures.DirectFigures;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.analytics.figures.Inputs;
import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.call.Call;
import io.chainstitch.link.Side;
import io.chainstitch.oracle.DetailedRow;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.ArrayList;
import java.util.List;

/** Rules on calls, through the direct figures and judges. Calls must come in order of time. */
final class Trial {
  private final List<Alert> alerts = new ArrayList<>();
  private final long windowMs;
  final DirectAlerts judge;
  private final DirectFigures figures;

  Trial(long windowMs, String rules) {
    this.windowMs = windowMs;
    FigureSettings settings = new FigureSettings(windowMs, 1, 86_400_000);
    judge = new DirectAlerts(settings, Rules.parse(rules), alerts::add);
    figures = new DirectFigures(settings, figure -> {}, judge::add);
  }

  void add(DetailedRow row) {
    figures.add(Inputs.received(row));
  }

  void add(Call call) {
    figures.add(Side.of(Side.Role.RECEIVED, call, List.of(), 0, false));
  }

  void add(String host, long endMs, long latencyMs) {
    add(DetailedRow.of(call("c").to(host).between(endMs - latencyMs, endMs)));
  }

  /** Calls to the hosts every twentieth of a window, from one time up to another, in windows. */
  void steady(double from, double to, String... hosts) {
    for (long step = Math.round(from * 20); step < Math.round(to * 20); step++) {
      for (String host : hosts) {
        add(host, step * windowMs / 20, 10);
      }
    }
  }

  List<Alert> finish() {
    figures.finish();
    judge.finish();
    return alerts;
  }

  /** Like {@code "db 3 started warning"}, for windows of a second. */
  List<String> turns() {
    return finish().stream().map(alert -> Subject.of(alert) + " " + Rules.brief(alert)).toList();
  }
}

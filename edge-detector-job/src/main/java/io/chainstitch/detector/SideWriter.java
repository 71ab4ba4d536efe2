package io.chainstitch.detector;

import io.chainstitch.call.Call;
import io.chainstitch.flink.Metrics;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.link.Sweep;
import io.chainstitch.options.Topic;
import io.chainstitch.time.TimeRange;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;

/** Finds the edges of a host's slice, and writes the sides of the calls that end in a range. */
final class SideWriter {
  private final Rule rule;
  private final TimeRange range;
  private final ProgressWriter progress;
  private final Consumer<Output> out;
  private final Counter sealed;
  private final Counter edges;
  private final Counter overlong;
  private final Counter truncated;

  SideWriter(
      Rule rule, TimeRange range, ProgressWriter progress, Metrics metrics, Consumer<Output> out) {
    this.rule = rule;
    this.range = range;
    this.progress = progress;
    this.out = out;
    sealed = metrics.counter("callsSealed");
    edges = metrics.counter("edges");
    overlong = metrics.counter("callsOverlong");
    truncated = metrics.counter("listsTruncated");
  }

  /** Returns the number of edges, counted at the child. */
  long write(HostSlice host) {
    long edgesBefore = edges.getCount();
    if (!host.sent.isEmpty()) {
      write(host, host.sent, Sweep.forParents(rule, host.received));
    }
    if (!host.due.isEmpty()) {
      write(host, host.due, Sweep.forChildren(rule, host.allSent()));
    }
    return edges.getCount() - edgesBefore;
  }

  private void write(HostSlice host, List<Call> calls, Sweep sweep) {
    for (Call call : calls) {
      if (range.contains(call.endMs())) {
        Side side = sweep.sideOf(call);
        if (side.role() == Side.Role.SENT) {
          sealed.inc();
          edges.inc(side.total());
          overlong.inc(side.isOverlong() ? 1 : 0);
        }
        truncated.inc(side.isTruncated() ? 1 : 0);
        progress.wrote(call);
        out.accept(new Output(Topic.EDGES, host.key, side.toBytes()));
      }
    }
  }
}

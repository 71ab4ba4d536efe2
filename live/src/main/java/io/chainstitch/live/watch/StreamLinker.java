package io.chainstitch.live.watch;

import com.google.common.collect.Lists;
import io.chainstitch.call.Call;
import io.chainstitch.join.CallJoin;
import io.chainstitch.join.Join;
import io.chainstitch.join.Span;
import io.chainstitch.join.WireJoin;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * The detector's joins and its rule, for records in any order and a frontier that is moved by hand.
 */
final class StreamLinker {
  private final Linking linking;
  private final Rule rule;
  private final DirectLinker linker;
  private final PriorityQueue<Call> whole;
  private final List<Stage<?>> stages = new ArrayList<>();
  private final Consumer<Call> calls;
  private final Stage<Span> spans;
  private long linkedBeforeMs = Long.MIN_VALUE;

  StreamLinker(Linking linking, Consumer<LinkedCall> results) {
    this.linking = linking;
    rule = linking.rule();
    linker = new DirectLinker(rule, results);
    whole = new PriorityQueue<>(rule.reachOrder());
    // From the last stage to the first.
    Consumer<Call> first = through(new WireJoin(rule), whole::add);
    for (CallJoin join : Lists.reverse(linking.joins().twins(rule))) {
      first = through(join, first);
    }
    calls = first;
    spans =
        new Stage<>(
            linking.joins().spans(rule), call -> calls.accept(linking.inventory().apply(call)));
  }

  private Consumer<Call> through(CallJoin join, Consumer<Call> next) {
    Consumer<Call> stage = new Stage<>(join, next).waiting::add;
    return call -> (join.takes(call) ? stage : next).accept(call);
  }

  /** The record must not reach back before the frontier. */
  void add(Heard heard) {
    if (heard.span() == null) {
      calls.accept(heard.call());
    } else {
      spans.waiting.add(heard.span());
    }
  }

  /** Returns a time such that every call that ended before it has had its result. */
  long advanceTo(long frontierMs) {
    long limitMs = frontierMs;
    for (Stage<?> stage : stages) {
      limitMs = stage.settle(limitMs);
    }
    linkedBeforeMs = Math.max(linkedBeforeMs, limitMs);
    while (!whole.isEmpty() && rule.reachMs(whole.element()) < linkedBeforeMs) {
      linker.add(linking.names().apply(whole.remove()));
    }
    linker.seal(linkedBeforeMs);
    return rule.sealedBeforeMs(linkedBeforeMs);
  }

  /** The records that wait for the frontier. */
  int waiting() {
    return whole.size() + stages.stream().mapToInt(stage -> stage.waiting.size()).sum();
  }

  private final class Stage<T> {
    final PriorityQueue<T> waiting;
    private final Join<T> join;
    private final Consumer<Call> next;
    private List<T> carried = new ArrayList<>();

    Stage(Join<T> join, Consumer<Call> next) {
      this.join = join;
      this.next = next;
      waiting = new PriorityQueue<>(Comparator.comparingLong(join::timeMs));
      stages.add(0, this);
    }

    /** Returns the time before which no call that is still to come from here reaches back. */
    long settle(long limitMs) {
      List<T> due = new ArrayList<>(carried);
      while (!waiting.isEmpty() && join.timeMs(waiting.element()) < limitMs) {
        due.add(waiting.remove());
      }
      carried = join.settle(due, limitMs, next::accept);
      return carried.stream().mapToLong(join::timeMs).reduce(limitMs, Math::min);
    }
  }
}

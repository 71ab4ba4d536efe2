package io.chainstitch.cli.input;

import com.google.common.collect.Lists;
import io.chainstitch.call.Call;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.formats.Inventory;
import io.chainstitch.join.CallJoin;
import io.chainstitch.join.Join;
import io.chainstitch.join.Span;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JoinOptions;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * The detector's join stages, for files. What may have another half waits, on disk if need be,
 * until all the files are read. Any other call goes straight on.
 */
public final class Joins implements AutoCloseable {
  private final Deque<Stage<?>> stages = new ArrayDeque<>();
  private final Stage<Span> spans;
  private final Consumer<Call> calls;
  private long droppedTags;

  public Joins(JoinOptions options, Rule rule, Inventory inventory, Consumer<Call> out) {
    // From the last stage to the first.
    Consumer<Call> first = out;
    for (CallJoin join : Lists.reverse(options.twins(rule))) {
      Consumer<Call> next = first;
      Consumer<Call> stage = new Stage<>(join, next).waiting::add;
      first = call -> (join.takes(call) ? stage : next).accept(call);
    }
    calls = first;
    spans = new Stage<>(options.spans(rule), call -> call(inventory.apply(call)));
  }

  public void span(Span span) {
    spans.waiting.add(span);
  }

  /** A call that the inventory has been applied to. */
  public void call(Call call) {
    calls.accept(call);
  }

  /** Gives the calls that waited, in no order of time. */
  public void finish() {
    stages.forEach(Stage::settle);
    if (droppedTags > 0) {
      ProgressLine.println(
          "tags dropped or cut, as a call's two ends had too many together: " + droppedTags);
    }
  }

  @Override
  public void close() {
    stages.forEach(stage -> stage.waiting.close());
  }

  private final class Stage<T> implements Join.Output {
    private final Join<T> join;
    private final Consumer<Call> next;
    private final ExternalSort<T> waiting;

    Stage(Join<T> join, Consumer<Call> next) {
      this.join = join;
      this.next = next;
      waiting =
          new ExternalSort<>(
              join::groupHash, Comparator.comparingLong(join::timeMs), join::write, join::read);
      stages.addFirst(this);
    }

    void settle() {
      join.settleSorted(waiting, this);
      waiting.close();
    }

    @Override
    public void accept(Call call) {
      next.accept(call);
    }

    @Override
    public void dropped(int tags) {
      droppedTags += tags;
    }
  }
}

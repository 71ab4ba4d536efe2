package io.chainstitch.cli.input;

import io.chainstitch.call.Call;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.formats.Inventory;
import io.chainstitch.join.Join;
import io.chainstitch.join.Span;
import io.chainstitch.join.TwinJoin;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JoinOptions;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The detector's join stages, for files. What may have another half waits, on disk if need be,
 * until all the files are read. Any other call goes straight on.
 */
public final class Joins implements AutoCloseable {
  private final Stage<Span> spans;
  private final @Nullable Stage<Call> twins;
  private final @Nullable Stage<Call> forwarded;
  private final Consumer<Call> out;
  private long droppedTags;

  public Joins(JoinOptions options, Rule rule, Inventory inventory, Consumer<Call> out) {
    this.out = out;
    spans = new Stage<>(options.spans(rule), call -> call(inventory.apply(call)));
    twins = options.twins(rule).map(join -> new Stage<>(join, this::afterTwins)).orElse(null);
    forwarded = options.twins(rule).map(join -> new Stage<>(join.ofForwarded(), out)).orElse(null);
  }

  public void span(Span span) {
    spans.waiting.add(span);
  }

  /** A call that the inventory has been applied to. */
  public void call(Call call) {
    if (twins == null) {
      out.accept(call);
    } else {
      twins.waiting.add(call);
    }
  }

  /** Gives the calls that waited, in no order of time. */
  public void finish() {
    stages().forEach(Stage::settle);
    if (droppedTags > 0) {
      ProgressLine.println(
          "tags dropped or cut, as a call's two ends had too many together: " + droppedTags);
    }
  }

  @Override
  public void close() {
    stages().forEach(stage -> stage.waiting.close());
  }

  private void afterTwins(Call call) {
    if (forwarded != null && TwinJoin.mayBeForwarded(call)) {
      forwarded.waiting.add(call);
    } else {
      out.accept(call);
    }
  }

  private List<Stage<?>> stages() {
    return twins == null || forwarded == null ? List.of(spans) : List.of(spans, twins, forwarded);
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

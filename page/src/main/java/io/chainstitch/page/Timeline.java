package io.chainstitch.page;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;

/**
 * Values over time, in steps that are aligned to the epoch and double until few enough are in use.
 *
 * <p>Empty steps do not count, so one call with a wrong clock does not cost the others their
 * detail. If the merge is associative and commutative, the order of adding does not matter.
 */
final class Timeline<V> {
  private final int limit;
  private final BinaryOperator<V> merge;
  private SortedMap<Long, V> byStep = new TreeMap<>();
  private long stepMs;

  Timeline(long shortestStepMs, int limit, BinaryOperator<V> merge) {
    this.stepMs = shortestStepMs;
    this.limit = limit;
    this.merge = merge;
  }

  void add(long timeMs, V value) {
    byStep.merge(Math.floorDiv(timeMs, stepMs), value, merge);
    while (byStep.size() > limit) {
      doubleStep();
    }
  }

  /** The value of the step that holds this time, to be changed in place before the next call. */
  V at(long timeMs, Supplier<V> empty) {
    V value = byStep.get(Math.floorDiv(timeMs, stepMs));
    if (value != null) {
      return value;
    }
    add(timeMs, empty.get());
    return at(timeMs, empty);
  }

  /** A copy with at most this many steps, which must be at least two. */
  Timeline<V> coarsenedTo(int steps) {
    Timeline<V> copy = new Timeline<>(stepMs, steps, merge);
    byStep.forEach((step, value) -> copy.add(step * stepMs, value));
    return copy;
  }

  /** In order of time. */
  List<V> values() {
    return List.copyOf(byStep.values());
  }

  /** Each step is written as its distance from the one before, or from the epoch for the first. */
  void write(JsonGenerator json, PageData.RowWriter<V> writer) throws IOException {
    json.writeStartObject();
    json.writeNumberField("step_ms", stepMs);
    json.writeArrayFieldStart("strides");
    long previous = 0;
    for (long step : byStep.keySet()) {
      json.writeNumber(step - previous);
      previous = step;
    }
    json.writeEndArray();
    json.writeArrayFieldStart("values");
    for (V value : byStep.values()) {
      writer.write(value, json);
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private void doubleStep() {
    SortedMap<Long, V> merged = new TreeMap<>();
    byStep.forEach((step, value) -> merged.merge(Math.floorDiv(step, 2), value, merge));
    byStep = merged;
    stepMs *= 2;
  }
}

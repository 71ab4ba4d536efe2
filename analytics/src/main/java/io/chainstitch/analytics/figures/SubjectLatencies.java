package io.chainstitch.analytics.figures;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The latencies of some subjects in one window. It closes into their figures. */
final class SubjectLatencies implements Aggregate {
  /**
   * An open window stores at least so many operations of a service. Beyond, the order of merges can
   * show.
   */
  static final int LEAST_STORED_OPERATIONS = 2_000;

  /** Among equals the shorter name is kept, since paths with ids in them tend to be long. */
  private static final Comparator<Map.Entry<Subject, Latencies>> BUSIEST_FIRST =
      Comparator.<Map.Entry<Subject, Latencies>>comparingLong(entry -> -entry.getValue().calls())
          .thenComparingInt(entry -> entry.getKey().operation().length())
          .thenComparing(Map.Entry::getKey);

  private final Map<Subject, Latencies> subjects = new HashMap<>();
  private final int maxOperations;

  /** So many operations of one service get a figure of their own in a window. */
  SubjectLatencies(int maxOperations) {
    this.maxOperations = maxOperations;
  }

  /** Takes over the latencies of a subject that is not here yet. */
  void adopt(Subject subject, Latencies latencies) {
    subjects.put(subject, latencies);
  }

  Latencies of(Subject subject) {
    return subjects.computeIfAbsent(subject, unused -> new Latencies());
  }

  @Override
  public void merge(ByteReader in) {
    while (in.hasMore()) {
      of(Subject.read(in)).merge(in);
    }
  }

  @Override
  public void writeTo(ByteWriter out) {
    limitOperations(Math.max(LEAST_STORED_OPERATIONS, Ints.saturatedCast(4L * maxOperations)));
    subjects.forEach(
        (subject, latencies) -> {
          subject.writeTo(out);
          latencies.writeTo(out);
        });
  }

  @Override
  public void close(Slot slot, Consumer<Figure> figures, Consumer<Partial> partials) {
    limitOperations(maxOperations);
    ByteWriter readings = new ByteWriter();
    for (Map.Entry<Subject, Latencies> entry : new TreeMap<>(subjects).entrySet()) {
      Figure.Builder described = entry.getValue().describeIn(entry.getKey().newFigure(slot.window));
      Figure figure =
          (slot.stage == Stage.PORTS ? described.setKind(Subject.BY_PORT) : described).build();
      if (slot.stage != Stage.PORTS) {
        figures.accept(figure);
      }
      readings.writeBytes(figure.toByteArray());
    }
    partials.accept(Partial.ofReadings(slot.window, slot.shard, readings.toByteArray()));
  }

  /** Keeps so many operations of each service, and counts the rest as one. */
  private void limitOperations(int limit) {
    if (subjects.size() <= limit) {
      return;
    }
    Map<String, List<Map.Entry<Subject, Latencies>>> byService = new HashMap<>();
    subjects.forEach(
        (subject, latencies) -> {
          if (subject.isOperation() && !subject.operation().equals(Subject.OTHER_OPERATIONS)) {
            byService
                .computeIfAbsent(subject.service(), unused -> new ArrayList<>())
                .add(Maps.immutableEntry(subject, latencies));
          }
        });
    byService.forEach(
        (service, operations) -> {
          operations.sort(BUSIEST_FIRST);
          for (Map.Entry<Subject, Latencies> rare : Iterables.skip(operations, limit)) {
            subjects.remove(rare.getKey());
            of(Subject.ofOperation(service, Subject.OTHER_OPERATIONS)).merge(rare.getValue());
          }
        });
  }
}

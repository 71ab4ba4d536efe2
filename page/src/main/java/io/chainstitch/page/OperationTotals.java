package io.chainstitch.page;

import com.google.common.primitives.Ints;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What each host was asked to do, over time. As in {@link Windows}, a first pass ranks and a second
 * adds up: those that failed come first, then those with the slowest call.
 */
final class OperationTotals implements AutoCloseable {
  static final int MOST = 2_000;

  private static final long FAILED_SCORE = 1L << 60;

  /** The steps that all operations share, and the least and most that one gets. */
  private static final int SHARED_STEPS = 16_000;

  private static final int MIN_STEPS = 8;
  private static final int MAX_STEPS = 360;

  private final Leaders<Task> leaders = new Leaders<>(MOST);
  private final Spool spool = new Spool();

  void add(Task task, long timeMs, Sums sums) {
    // A task with no name at all is only worth a row if something is known of its outcomes.
    if (sums.judged() > 0 || hasName(task)) {
      leaders.offer(task, sums.errors() > 0 ? FAILED_SCORE : hasName(task) ? sums.maxMs() : 0);
    }
    spool.add(
        out -> {
          task.write(out);
          sums.write(out.writeSignedVarLong(timeMs));
        });
  }

  void writeTo(PageData data, long stepMs) throws IOException {
    List<Task> tasks = leaders.keys();
    Map<Task, Timeline<Sums>> kept = new LinkedHashMap<>();
    for (Task task : tasks) {
      int steps = Ints.constrainToRange(SHARED_STEPS / tasks.size(), MIN_STEPS, MAX_STEPS);
      kept.put(task, new Timeline<>(Math.max(1_000, stepMs), steps, Sums::plus));
    }
    Sums[] all = {Sums.NONE};
    spool.forEach(
        in -> {
          Task task = Task.read(in);
          long timeMs = in.readSignedVarLong();
          Sums sums = Sums.read(in);
          Timeline<Sums> own = kept.get(task);
          if (own != null) {
            own.add(timeMs, sums);
          }
          if (own != null || hasName(task)) {
            all[0] = all[0].plus(sums);
          }
        });
    data.field("operation_totals", all[0]::write);
    writeRows(
        data,
        Section.OPERATIONS,
        kept,
        (timeline, json) -> timeline.values().stream().reduce(Sums.NONE, Sums::plus).write(json));
    writeRows(
        data,
        Section.OPERATION_TIMELINES,
        kept,
        (timeline, json) -> timeline.write(json, Sums::write));
  }

  @Override
  public void close() {
    spool.close();
  }

  private static boolean hasName(Task task) {
    return !task.service().isEmpty() || !task.operation().isEmpty();
  }

  private static void writeRows(
      PageData data,
      Section section,
      Map<Task, Timeline<Sums>> rows,
      PageData.RowWriter<Timeline<Sums>> value)
      throws IOException {
    data.rows(
        section,
        rows.entrySet(),
        (row, json) -> {
          json.writeStartArray();
          json.writeString(row.getKey().host());
          json.writeString(row.getKey().service());
          json.writeString(row.getKey().operation());
          value.write(row.getValue(), json);
          json.writeEndArray();
        });
  }
}

package io.chainstitch.detector;

import io.chainstitch.call.Call;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Subtasks;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import io.chainstitch.time.TimeRange;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.runtime.state.StateBackend;

/** The link operator's subtasks, driven by hand. */
final class Detector implements AutoCloseable {
  static final int KEY_GROUPS = 6;

  private final Routes routes;
  private final Subtasks<Output> subtasks;
  private final List<Output> written = new ArrayList<>();

  Detector(Rule rule, StateBackend backend, int parallelism) throws Exception {
    routes = new Routes(rule, KEY_GROUPS, new JoinOptions());
    subtasks =
        new Subtasks<>(new LinkOperator(rule, TimeRange.ALL), Output.TYPE, backend, KEY_GROUPS)
            .start(parallelism, null, 0);
  }

  void send(Row row) throws Exception {
    List<Parcel> parcels = new ArrayList<>();
    routes.call(callOf(row), parcels::add);
    for (Parcel parcel : parcels) {
      send(parcel);
    }
  }

  void send(Parcel parcel) throws Exception {
    subtasks.send(parcel);
  }

  void frontier(long frontierMs) throws Exception {
    subtasks.frontier(frontierMs);
  }

  /** Takes a checkpoint at this wall-clock time. */
  void checkpoint(long nowMs) throws Exception {
    subtasks.setClock(nowMs);
    subtasks.checkpoint();
    written.addAll(subtasks.takeOutput());
  }

  void restart(int parallelism) throws Exception {
    checkpoint(0);
    subtasks.restart(parallelism);
  }

  /** What has been written to the edge topic so far. */
  List<Wire.EdgeRecord> edges() throws Exception {
    List<Wire.EdgeRecord> records = new ArrayList<>();
    for (Output output : outputs(Topic.EDGES)) {
      records.add(Wire.EdgeRecord.parseFrom(output.value()));
    }
    return records;
  }

  List<Output> outputs(Topic topic) {
    written.addAll(subtasks.takeOutput());
    return written.stream().filter(output -> output.topic() == topic).toList();
  }

  /** State entries and timers, after a checkpoint has moved buffers into state. Heap only. */
  int leftOver() throws Exception {
    checkpoint(0);
    return subtasks.entriesAndTimers();
  }

  @Override
  public void close() throws Exception {
    written.addAll(subtasks.takeOutput());
    subtasks.close();
  }

  static Call callOf(Row row) {
    return Call.of(row.id(), row.src(), row.dst(), row.start(), row.latency(), row.end());
  }
}

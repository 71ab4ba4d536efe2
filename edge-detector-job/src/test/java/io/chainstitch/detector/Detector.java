package io.chainstitch.detector;

import io.chainstitch.call.Call;
import io.chainstitch.flink.Channels;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Subtasks;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import io.chainstitch.time.TimeRange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;

/** The subtasks of both link operators, driven by hand. */
final class Detector implements AutoCloseable {
  static final int KEY_GROUPS = 6;

  private final Routes routes;
  private final Subtasks<Output> subtasks;
  private final Subtasks<Output> hot;
  private final List<Output> written = new ArrayList<>();
  private final Random channelOrder = new Random(1);
  private final Map<Integer, Long> edgesBySubtask = new HashMap<>();
  private Channels<Output> channels;
  private long hotSides;

  Detector(Rule rule, StateBackend backend, int parallelism) throws Exception {
    routes = new Routes(rule, KEY_GROUPS, new JoinOptions());
    subtasks =
        new Subtasks<>(new LinkOperator(rule, TimeRange.ALL), Output.TYPE, backend, KEY_GROUPS)
            .start(parallelism, null, 0);
    hot =
        new Subtasks<>(
            new HotLinkOperator(rule, TimeRange.ALL),
            Output.TYPE,
            new MemoryStateBackend(),
            KEY_GROUPS);
    channels = new Channels<>(subtasks, hot.start(parallelism, null, 0));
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
    channels.deliver(channelOrder, Integer.MAX_VALUE);
  }

  /** Takes a checkpoint at this wall-clock time. */
  void checkpoint(long nowMs) throws Exception {
    for (Subtasks<Output> operator : List.of(subtasks, hot)) {
      operator.setClock(nowMs);
      operator.checkpoint();
    }
    collect();
  }

  void restart(int parallelism) throws Exception {
    checkpoint(0);
    subtasks.restart(parallelism);
    hot.restart(parallelism);
    channels = new Channels<>(subtasks, hot);
  }

  /** The edges that each subtask has found, in both operators. */
  long[] edgesBySubtask() {
    collect();
    return edgesBySubtask.values().stream().mapToLong(Long::longValue).toArray();
  }

  /** The sides that were written for hot hosts. */
  long hotSides() {
    collect();
    return hotSides;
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
    collect();
    return written.stream().filter(output -> output.topic() == topic).toList();
  }

  /** State entries and timers, after a checkpoint has moved buffers into state. Heap only. */
  int leftOver() throws Exception {
    checkpoint(0);
    return subtasks.entriesAndTimers();
  }

  @Override
  public void close() throws Exception {
    collect();
    subtasks.close();
    hot.close();
  }

  private void collect() {
    for (Subtasks<Output> operator : List.of(subtasks, hot)) {
      List<List<Output>> outputs = operator.takeOutputs();
      for (int subtask = 0; subtask < outputs.size(); subtask++) {
        for (Output output : outputs.get(subtask)) {
          written.add(output);
          Side side = output.topic() == Topic.EDGES ? Side.readIfLaidOut(output.value()) : null;
          hotSides += side != null && operator == hot ? 1 : 0;
          if (side != null && side.role() == Side.Role.SENT) {
            edgesBySubtask.merge(subtask, (long) side.total(), Long::sum);
          }
        }
      }
    }
  }

  static Call callOf(Row row) {
    return Call.of(row.id(), row.src(), row.dst(), row.start(), row.latency(), row.end());
  }
}

package io.chainstitch.simulation;

import com.google.common.collect.Lists;
import com.google.protobuf.InvalidProtocolBufferException;
import io.chainstitch.kafka.Output;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.progress.MarkerTable;
import io.chainstitch.proto.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the jobs have committed, and whether it is right. */
final class Outcome {
  static final String LATE = "a punctual call is late";
  static final String TWICE = "a result came twice";
  static final String STUCK = "output does not resume";
  static final String UNBOUNDED = "state is not bounded";

  private final Map<Row, Result> results = new HashMap<>();
  private final List<String> lateIds = new ArrayList<>();
  private final Set<List<Object>> sides = new HashSet<>();
  private final MarkerTable markers = new MarkerTable();
  private int rejects;

  /** Calls with a side that the broker lost before the assembler had it safe. */
  private final Set<Row> excused = new HashSet<>();

  void commit(Output output) {
    try {
      switch (output.topic()) {
        case RESULTS -> add(Wire.LinkedCall.parseFrom(output.value()));
        case EDGES -> add(Wire.EdgeRecord.parseFrom(output.value()));
        case REJECTS -> rejects++;
        default -> {
          String id = Wire.LateCall.parseFrom(output.value()).getCall().getId();
          require(id.startsWith("stale"), LATE, id);
          lateIds.add(id);
        }
      }
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError(e);
    }
  }

  void excuse(byte[] lostEdgeRecord) throws InvalidProtocolBufferException {
    Wire.EdgeRecord record = Wire.EdgeRecord.parseFrom(lostEdgeRecord);
    if (record.hasSent() || record.hasReceived()) {
      excused.add(rowOf(record.hasSent() ? record.getSent() : record.getReceived()));
    }
  }

  boolean hasExcuses() {
    return !excused.isEmpty();
  }

  boolean hasAll(List<Row> calls) {
    return Lists.reverse(calls).stream()
        .allMatch(c -> results.containsKey(c) || excused.contains(c));
  }

  void check(Oracle oracle, Feed feed) {
    for (Result right : oracle.link(feed.calls)) {
      Result actual = results.remove(right.call());
      boolean lost = actual == null || actual.flags().contains("INCOMPLETE");
      if (!right.equals(actual) && !(lost && excused.contains(right.call()))) {
        throw new AssertionError("a result is lost or wrong: " + actual + " is not " + right);
      }
    }
    require(results.isEmpty(), "there are results of no call", results.keySet());
    require(
        lateIds.size() == feed.stale.size() && Set.copyOf(lateIds).size() == lateIds.size(),
        "late calls are lost or repeated",
        lateIds.size() + " of " + feed.stale.size());
    require(rejects == feed.rejects, "rejects are lost or repeated", rejects);
  }

  static void require(boolean holds, String orElse, Object detail) {
    if (!holds) {
      throw new AssertionError(orElse + ": " + detail);
    }
  }

  /** The assembler would hide either fault, but the analytics job would not. */
  private void add(Wire.EdgeRecord record) {
    if (record.hasMarker()) {
      markers.add(record.getMarker());
    } else if (!record.hasTally()) {
      Row call = rowOf(record.hasSent() ? record.getSent() : record.getReceived());
      require(call.end() >= markers.sealedBeforeMs(), "a side came behind the markers", call);
      require(sides.add(List.of(call, record.hasSent())), TWICE, call);
    }
  }

  private void add(Wire.LinkedCall call) {
    Result result =
        new Result(
            rowOf(call),
            call.getParentsList(),
            call.getChildrenList(),
            call.getParentCount(),
            call.getChildCount(),
            call.getFlagsList().stream().map(Enum::name).toList());
    require(results.put(result.call(), result) == null, TWICE, result.call());
  }

  private static Row rowOf(Wire.LinkedCall call) {
    return new Row(
        call.getId(),
        call.getSrcIp(),
        call.getDstIp(),
        call.getStartAtMs(),
        call.getLatencyMsec(),
        call.getEndAtMs());
  }
}

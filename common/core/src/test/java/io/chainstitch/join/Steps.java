package io.chainstitch.join;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.oracle.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;

/** The ways to drive a join. */
final class Steps {
  private Steps() {}

  static <T> List<Call> atOnce(Join<T> join, List<T> records) {
    List<Call> calls = new ArrayList<>();
    join.settle(new ArrayList<>(records), Long.MAX_VALUE, calls::add);
    return calls;
  }

  static <T> List<Call> sorted(Join<T> join, List<T> records) {
    List<Call> calls = new ArrayList<>();
    Comparator<T> order = Comparator.comparingInt(join::groupHash);
    join.settleSorted(
        records.stream().sorted(order.thenComparingLong(join::timeMs)).toList(), calls::add);
    return calls;
  }

  /** In steps of random length, shuffled, and through the stored form, until nothing is held. */
  static <T> List<Call> inSteps(Join<T> join, List<T> records, Random random, int longestStepMs) {
    List<T> coming = records.stream().sorted(Comparator.comparingLong(join::timeMs)).toList();
    List<Call> calls = new ArrayList<>();
    List<T> held = new ArrayList<>();
    long limitMs = join.timeMs(coming.get(0));
    for (int next = 0; next < coming.size() || !held.isEmpty(); ) {
      limitMs += 1 + random.nextInt(longestStepMs);
      while (next < coming.size() && join.timeMs(coming.get(next)) < limitMs) {
        held.add(coming.get(next++));
      }
      Collections.shuffle(held, random);
      ByteWriter stored = new ByteWriter();
      join.settle(held, limitMs, calls::add).forEach(record -> join.write(record, stored));
      held = new ArrayList<>();
      for (ByteReader in = new ByteReader(stored.toByteArray()); in.hasMore(); ) {
        held.add(join.read(in));
      }
    }
    return calls;
  }

  /** Every byte of the calls, in one order. */
  static List<String> bytesOf(List<Call> calls) {
    return calls.stream()
        .map(c -> c + " " + HexFormat.of().formatHex(c.toBytes()))
        .sorted()
        .toList();
  }

  static List<String> rowsOf(List<Call> calls) {
    return calls.stream()
        .map(c -> new Row(c.id(), c.srcIp(), c.dstIp(), c.startMs(), c.latencyMs(), c.endMs()))
        .map(Row::toCsv)
        .sorted()
        .toList();
  }
}

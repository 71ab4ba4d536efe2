package io.chainstitch.benchmarks.speed;

import io.chainstitch.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Made-up {@code SegmentObject}s of about 4 kB, in the order that they end.
 *
 * <p>A trace has four: a front calls two services, and one of those calls another. The two that
 * call no service ask a database. Half of a segment's tags have random values, which no compression
 * shrinks, and the others have one of a few words.
 */
public final class Segments {
  static final int TAGS = 100;
  static final double CALLS_PER_SEGMENT = 1.5;

  private static final int SEGMENTS_PER_TRACE = 4;
  private static final int APPLICATIONS = 50;
  private static final long START_MS = 1_714_564_800_000L;
  private static final int SLOW_ONE_IN = 1_000;
  private static final int SLOWEST_MS = 5_000;
  private static final List<String> WORDS =
      List.of("PAYMENT_CONFIRMED", "warehouse-east-2", "mobile-app/7.14.0", "standard-delivery");

  private final SplittableRandom random = new SplittableRandom(Scenario.SEED);
  private final PriorityQueue<Segment> running =
      new PriorityQueue<>(Comparator.comparingLong(Segment::endMs));
  private final double msPerTrace;
  private long traces;

  private record Segment(
      String trace,
      String id,
      String service,
      long startMs,
      long endMs,
      @Nullable Reference caller,
      List<Exit> exits) {}

  private record Exit(String peer, long startMs, long endMs) {}

  private record Reference(String segment, int span, String service) {}

  /** So many in a second of event time. */
  public Segments(int rate) {
    msPerTrace = 1_000.0 * SEGMENTS_PER_TRACE / rate;
  }

  public byte[] next() {
    while (running.isEmpty() || running.element().endMs >= nowMs()) {
      serve(id(), "app" + random.nextInt(APPLICATIONS), "front", nowMs(), null);
      traces++;
    }
    return encode(running.remove());
  }

  private long nowMs() {
    return START_MS + (long) (traces * msPerTrace);
  }

  /** Returns when the request ends. */
  private long serve(
      String trace, String application, String role, long startMs, @Nullable Reference caller) {
    String id = id();
    String service = application + "-" + role;
    List<String> callees =
        switch (role) {
          case "front" -> List.of("users", "orders");
          case "orders" -> List.of("stock");
          default -> List.of();
        };
    List<Exit> exits = new ArrayList<>();
    long atMs = startMs + 1 + random.nextInt(4);
    for (String callee : callees) {
      Reference reference = new Reference(id, exits.size() + 1, service);
      long endMs = serve(trace, application, callee, atMs + 1, reference) + 1;
      exits.add(new Exit(application + "-" + callee + ":8080", atMs, endMs));
      atMs = endMs + 1;
    }
    if (callees.isEmpty()) {
      long endMs = atMs + 1 + random.nextInt(random.nextInt(SLOW_ONE_IN) == 0 ? SLOWEST_MS : 20);
      exits.add(new Exit(service + "-db:3306", atMs, endMs));
      atMs = endMs + 1;
    }
    running.add(new Segment(trace, id, service, startMs, atMs, caller, exits));
    return atMs;
  }

  /** The numbers are those of SkyWalking's {@code Tracing.proto}. */
  private byte[] encode(Segment segment) {
    Message out = new Message().text(1, segment.trace).text(2, segment.id);
    int number = 0;
    for (Exit exit : segment.exits) {
      Message span =
          new Message().number(1, ++number).number(3, exit.startMs).number(4, exit.endMs);
      out.message(3, span.text(6, "/query").text(7, exit.peer).number(8, 1));
    }
    Message entry = new Message().number(2, -1).number(3, segment.startMs).number(4, segment.endMs);
    Reference caller = segment.caller;
    if (caller != null) {
      Message reference = new Message().text(2, segment.trace).text(3, caller.segment);
      entry.message(5, reference.number(4, caller.span).text(5, caller.service));
    }
    entry.text(6, "GET:/query/" + random.nextInt(100_000));
    for (int tag = 0; tag < TAGS; tag++) {
      String value = tag % 2 == 0 ? hex() : WORDS.get(random.nextInt(WORDS.size()));
      entry.message(12, new Message().text(1, "business.field" + tag).text(2, value));
    }
    return out.message(3, entry)
        .text(4, segment.service)
        .text(5, segment.service + "-1")
        .bytes
        .toByteArray();
  }

  private String id() {
    return hex() + hex() + ".1.17145648000000001";
  }

  private String hex() {
    return HexFormat.of().toHexDigits(random.nextLong());
  }

  private static final class Message {
    final ByteWriter bytes = new ByteWriter();

    Message number(int field, long value) {
      bytes.writeByte(field << 3).writeVarLong(value);
      return this;
    }

    Message text(int field, String value) {
      bytes.writeByte(field << 3 | 2).writeString(value);
      return this;
    }

    Message message(int field, Message value) {
      int size = value.bytes.size();
      bytes.writeByte(field << 3 | 2).writeVarLong(size).writeRaw(value.bytes.array(), 0, size);
      return this;
    }
  }
}

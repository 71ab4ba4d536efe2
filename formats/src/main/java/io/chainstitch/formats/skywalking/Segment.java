package io.chainstitch.formats.skywalking;

import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.join.Span.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The spans of one thread of one process, and what they mean, whether from protobuf or JSON. */
final class Segment {
  /** Marks a local span's value of a tag that the span above it has too. */
  private static final String LOCAL_TAG_PREFIX = "local.";

  String traceId = "";
  String id = "";
  String service = "";
  String instance = "";
  final List<Member> members = new ArrayList<>();

  enum Type {
    ENTRY,
    EXIT,
    LOCAL,
    UNKNOWN
  }

  /** One span. Its tags stay where they were read, until it is known whose they are. */
  static final class Member {
    int id;
    int parentId;
    Type type = Type.ENTRY;
    boolean isQueue;
    boolean failed;
    String operation = "";
    String peer = "";
    @Nullable Exact start;
    @Nullable Exact end;
    Consumer<SpanBuilder> tagsToSpan = span -> {};
    Consumer<DetailsBuilder> tagsToDetails = details -> {};
    Supplier<byte[]> record = () -> new byte[0];
    private final List<Member> locals = new ArrayList<>(0);
    private boolean continuesThread;
    private @Nullable Caller caller;

    /** Only a batch has several callers, and the first stands for them. */
    void refer(Caller named, boolean crossesThread) {
      continuesThread |= crossesThread;
      caller = caller == null && !crossesThread ? named : caller;
    }

    private boolean isFirst() {
      return parentId < 0 || parentId == id;
    }
  }

  /** A reference to a span in another process. */
  static final class Caller {
    String segmentId = "";
    int spanId;
    String service = "";
    String instance = "";
  }

  /**
   * The spans that can matter outside the segment. A local span under one of them only gives it its
   * tags. The first span is always there, so that every segment tells the detector its time.
   */
  List<Member> outward() throws InvalidCallException {
    if (id.isEmpty() || service.isEmpty() || members.isEmpty()) {
      String lack = id.isEmpty() ? "traceSegmentId" : service.isEmpty() ? "service" : "spans";
      throw new InvalidCallException("it is not a segment of SkyWalking's: it has no " + lack);
    }
    // Agents number spans as they begin, and write them as they end.
    members.sort(Comparator.comparingInt(member -> member.id));
    Map<Integer, Member> owners = new HashMap<>();
    List<Member> outward = new ArrayList<>();
    for (Member member : members) {
      boolean isInward = member.type == Type.LOCAL && member.caller == null && !member.isFirst();
      Member owner = isInward ? owners.get(member.parentId) : null;
      (owner == null ? outward : owner.locals).add(member);
      owners.put(member.id, owner == null ? member : owner);
    }
    return outward;
  }

  void fill(Member member, SpanBuilder span) {
    span.traceId(traceId);
    span.id(spanId(id, member.id));
    span.kindIfKnown(kindOf(member));
    span.name(member.operation);
    span.ranIn(service, addressOf(instance));
    span.start(member.start);
    span.end(member.end);
    span.failed(member.failed);
    span.peer("", member.peer);
    Caller caller = member.caller;
    if (caller != null) {
      span.parentId(spanId(caller.segmentId, caller.spanId));
      if (member.type != Type.EXIT && !caller.service.isEmpty()) {
        span.tracedPeer(caller.service, addressOf(caller.instance));
      }
    } else if (!member.isFirst()) {
      span.parentId(spanId(id, member.parentId));
    } else if (member.continuesThread) {
      // No root; but not under the span that it names either, which may be a call's exit.
      span.parentId(spanId(id, -1));
    }
    member.tagsToSpan.accept(span);
    for (Member local : member.locals) {
      DetailsBuilder tags = Details.builder();
      local.tagsToDetails.accept(tags);
      span.addTags(tags, LOCAL_TAG_PREFIX);
    }
  }

  private static @Nullable Kind kindOf(Member member) {
    if (member.type == Type.UNKNOWN) {
      return null;
    }
    if (member.isQueue) {
      return Kind.MESSAGING;
    }
    if (member.type == Type.EXIT) {
      return Kind.CLIENT;
    }
    return member.type == Type.ENTRY || member.caller != null ? Kind.SERVER : Kind.INTERNAL;
  }

  private static String spanId(String segmentId, int number) {
    return segmentId + "." + number;
  }

  /** An agent that is given no name for its instance takes {@code UUID@address}. */
  private static String addressOf(String instance) {
    return instance.substring(instance.lastIndexOf('@') + 1);
  }
}

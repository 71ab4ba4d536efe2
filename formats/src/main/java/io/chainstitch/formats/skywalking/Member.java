package io.chainstitch.formats.skywalking;

import static io.chainstitch.formats.spans.Message.field;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.primitives.Ints;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.spans.Message;
import io.chainstitch.formats.spans.Message.Field;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.join.Span.Kind;
import io.chainstitch.text.SafeText;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One span of a segment. Its tags stay where they were read, until it is known whose they are. */
final class Member {
  private static final Field SPAN_ID = field(1, "spanId");
  private static final Field PARENT_SPAN_ID = field(2, "parentSpanId");
  private static final Field START_TIME = field(3, "startTime");
  private static final Field END_TIME = field(4, "endTime");
  private static final Field REFS = field(5, "refs");
  private static final Field OPERATION_NAME = field(6, "operationName");
  private static final Field PEER = field(7, "peer");
  private static final Field TYPE = field(8, "spanType");
  private static final Field LAYER = field(9, "spanLayer");
  private static final Field IS_ERROR = field(11, "isError");
  private static final Field TAGS = field(12, "tags");

  private static final Field REF_TYPE = field(1, "refType");
  private static final Field REF_SEGMENT_ID = field(3, "parentTraceSegmentId");
  private static final Field REF_SPAN_ID = field(4, "parentSpanId");
  private static final Field REF_SERVICE = field(5, "parentService");
  private static final Field REF_INSTANCE = field(6, "parentServiceInstance");

  final Message fields;
  final int id;
  final int parentId;
  private final List<Member> inner = new ArrayList<>(0);
  private @Nullable Kind kind;

  /** Names the span in another process that called this one. The first stands for a batch. */
  private @Nullable Message caller;

  /** Names the span whose work this one goes on with, on another thread. */
  private @Nullable Message thread;

  Member(Message fields) throws InvalidCallException {
    this.fields = fields;
    id = number(fields, SPAN_ID);
    parentId = number(fields, PARENT_SPAN_ID);
    for (Message reference : fields.all(REFS)) {
      if (reference.is(REF_TYPE, "CrossThread", 1)) {
        thread = reference;
      } else if (caller == null) {
        caller = reference;
      }
    }
    if (fields.is(TYPE, "Exit", 1)) {
      kind = Kind.CLIENT;
    } else if (fields.is(TYPE, "Local", 2)) {
      kind = caller == null ? Kind.INTERNAL : Kind.SERVER;
    } else if (fields.is(TYPE, "Entry", 0) || fields.text(TYPE).isEmpty()) {
      kind = Kind.SERVER;
    }
    boolean isInner = kind == Kind.INTERNAL && !isFirst();
    kind = kind != null && !isInner && fields.is(LAYER, "MQ", 4) ? Kind.MESSAGING : kind;
  }

  /** An agent that is given no name for its instance takes {@code UUID@address}. */
  static String addressOf(String instance) {
    return instance.substring(instance.lastIndexOf('@') + 1);
  }

  /** Takes the nearest outward span above this one, and returns the one that gets its tags. */
  Member placeUnder(@Nullable Member above) {
    if (kind == Kind.SERVER && entersAgain(above)) {
      kind = Kind.INTERNAL;
      caller = null;
    }
    if (kind != Kind.INTERNAL || above == null || isFirst()) {
      return this;
    }
    above.inner.add(this);
    return above;
  }

  void fill(String traceId, String segmentId, SpanBuilder span) throws InvalidCallException {
    // A thread's first span is no root. Nor is it under the span that it names, which may be an
    // exit.
    String parent =
        isFirst() ? (thread == null ? "" : segmentId + ".-1") : segmentId + "." + parentId;
    span.peer("", fields.text(PEER));
    if (caller != null) {
      parent = caller.text(REF_SEGMENT_ID) + "." + number(caller, REF_SPAN_ID);
      if (kind != Kind.CLIENT && !caller.text(REF_SERVICE).isEmpty()) {
        span.tracedPeer(caller.text(REF_SERVICE), addressOf(caller.text(REF_INSTANCE)));
      }
    }
    span.ids(traceId, segmentId + "." + id, parent)
        .name(fields.text(OPERATION_NAME))
        .kindIfKnown(kind)
        .between(fields.time(START_TIME, MILLISECONDS), fields.time(END_TIME, MILLISECONDS))
        .failed(fields.is(IS_ERROR, "true", 1));
    fields.readTags(TAGS, span.tags());
    inner.forEach(work -> span.addTags(work.fields, TAGS, "local."));
  }

  /**
   * The Java agent folds an entry into another only if nothing lies between them. So a framework
   * such as Jersey enters a request again after its server has handed it to a worker. But an entry
   * that was called from the segment that it continues is a request within the process.
   */
  private boolean entersAgain(@Nullable Member above) {
    if (above != null && above.kind == Kind.SERVER) {
      return caller == null || callerSegment().equals(above.callerSegment());
    }
    Message from = above != null && above.kind == Kind.INTERNAL ? above.thread : thread;
    return from != null && !from.text(REF_SEGMENT_ID).equals(callerSegment());
  }

  private String callerSegment() {
    return caller == null ? "" : caller.text(REF_SEGMENT_ID);
  }

  private boolean isFirst() {
    return parentId < 0 || parentId == id;
  }

  /** Protobuf leaves a zero out, also in its JSON. */
  private static int number(Message in, Field field) throws InvalidCallException {
    String value = in.text(field);
    Integer number = Ints.tryParse(value.isEmpty() ? "0" : value);
    if (number == null) {
      throw new InvalidCallException("a span's id is not a whole number: " + SafeText.quote(value));
    }
    return number;
  }
}

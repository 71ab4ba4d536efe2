package io.chainstitch.formats.skywalking;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.primitives.Ints;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.skywalking.Segment.Caller;
import io.chainstitch.formats.skywalking.Segment.Member;
import io.chainstitch.formats.spans.FieldCursor;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.formats.spans.SpanDecoder;
import io.chainstitch.text.SafeText;
import java.util.function.BiConsumer;

/** Reads {@link Segment}s. The numbers are those of SkyWalking's {@code Tracing.proto}. */
final class SkyWalkingDecoder extends SpanDecoder {
  private static final int TRACE_ID = 1;
  private static final int SEGMENT_ID = 2;
  private static final int SPANS = 3;
  private static final int SERVICE = 4;
  private static final int INSTANCE = 5;

  private static final int SPAN_ID = 1;
  private static final int PARENT_SPAN_ID = 2;
  private static final int START_TIME = 3;
  private static final int END_TIME = 4;
  private static final int REFS = 5;
  private static final int OPERATION_NAME = 6;
  private static final int PEER = 7;
  private static final int SPAN_TYPE = 8;
  private static final int SPAN_LAYER = 9;
  private static final int IS_ERROR = 11;
  private static final int TAGS = 12;

  private static final int REF_TYPE = 1;
  private static final int REF_SEGMENT_ID = 3;
  private static final int REF_SPAN_ID = 4;
  private static final int REF_SERVICE = 5;
  private static final int REF_INSTANCE = 6;

  private static final int LAYER_MQ = 4;
  private static final ImmutableList<Segment.Type> TYPES =
      ImmutableList.of(Segment.Type.ENTRY, Segment.Type.EXIT, Segment.Type.LOCAL);

  SkyWalkingDecoder(CallBuilder call, Outcomes outcomes) {
    super(call, outcomes, ImmutableSet.of("traceSegmentId", "spans"));
  }

  /** A collection has nothing but field 1, and a segment has more. */
  @Override
  protected void read(FieldCursor message) throws InvalidCallException {
    if (message.again().next(SEGMENT_ID)) {
      readSegment(message);
      return;
    }
    while (message.next()) {
      readSegment(message.inside());
    }
  }

  @Override
  protected void read(JsonNode in) throws InvalidCallException {
    Segment segment = new Segment();
    segment.traceId = text(in, "traceId");
    segment.id = text(in, "traceSegmentId");
    segment.service = text(in, "service");
    segment.instance = text(in, "serviceInstance");
    for (JsonNode span : in.path("spans")) {
      segment.members.add(member(span));
    }
    addAll(segment);
  }

  private void readSegment(FieldCursor in) throws InvalidCallException {
    Segment segment = new Segment();
    while (in.next()) {
      if (in.field() == SPANS) {
        segment.members.add(member(in.inside()));
      } else if (in.field() == TRACE_ID) {
        segment.traceId = in.text();
      } else if (in.field() == SEGMENT_ID) {
        segment.id = in.text();
      } else if (in.field() == SERVICE) {
        segment.service = in.text();
      } else if (in.field() == INSTANCE) {
        segment.instance = in.text();
      }
    }
    addAll(segment);
  }

  private void addAll(Segment segment) throws InvalidCallException {
    for (Member member : segment.outward()) {
      add(member.record, span -> segment.fill(member, span));
    }
  }

  private static Member member(FieldCursor in) {
    Member member = new Member();
    while (in.next()) {
      if (in.field() != TAGS) {
        readField(in, member);
      }
    }
    member.record = in::message;
    member.tagsToSpan =
        span -> {
          for (FieldCursor tags = in.again(); tags.next(TAGS); ) {
            span.tag(tags.inside());
          }
        };
    member.tagsToDetails =
        details -> {
          for (FieldCursor tags = in.again(); tags.next(TAGS); ) {
            SpanBuilder.tag(tags.inside(), details);
          }
        };
    return member;
  }

  private static void readField(FieldCursor in, Member member) {
    switch (in.field()) {
      case SPAN_ID:
        member.id = (int) in.number();
        break;
      case PARENT_SPAN_ID:
        member.parentId = (int) in.number();
        break;
      case START_TIME:
        member.start = Exact.of(in.number(), MILLISECONDS);
        break;
      case END_TIME:
        member.end = Exact.of(in.number(), MILLISECONDS);
        break;
      case REFS:
        readReference(in.inside(), member);
        break;
      case OPERATION_NAME:
        member.operation = in.text();
        break;
      case PEER:
        member.peer = in.text();
        break;
      case SPAN_TYPE:
        member.type = typeNumbered(in.number());
        break;
      case SPAN_LAYER:
        member.isQueue = in.number() == LAYER_MQ;
        break;
      case IS_ERROR:
        member.failed = in.number() != 0;
        break;
      default:
        break;
    }
  }

  private static void readReference(FieldCursor in, Member member) {
    Caller caller = new Caller();
    boolean crossesThread = false;
    while (in.next()) {
      if (in.field() == REF_TYPE) {
        crossesThread = in.number() != 0;
      } else if (in.field() == REF_SEGMENT_ID) {
        caller.segmentId = in.text();
      } else if (in.field() == REF_SPAN_ID) {
        caller.spanId = (int) in.number();
      } else if (in.field() == REF_SERVICE) {
        caller.service = in.text();
      } else if (in.field() == REF_INSTANCE) {
        caller.instance = in.text();
      }
    }
    member.refer(caller, crossesThread);
  }

  private static Member member(JsonNode in) throws InvalidCallException {
    Member member = new Member();
    member.id = number(in, "spanId");
    member.parentId = number(in, "parentSpanId");
    member.start = Times.FROM_PROGRAM.time("startTime", text(in, "startTime"), MILLISECONDS);
    member.end = Times.FROM_PROGRAM.time("endTime", text(in, "endTime"), MILLISECONDS);
    member.operation = text(in, "operationName");
    member.peer = text(in, "peer");
    member.type = typeOf(in);
    member.isQueue = is(in, "spanLayer", "MQ", LAYER_MQ);
    member.failed = is(in, "isError", "true", 1);
    for (JsonNode reference : in.path("refs")) {
      Caller caller = new Caller();
      caller.segmentId = text(reference, "parentTraceSegmentId");
      caller.spanId = number(reference, "parentSpanId");
      caller.service = text(reference, "parentService");
      caller.instance = text(reference, "parentServiceInstance");
      member.refer(caller, is(reference, "refType", "CrossThread", 1));
    }
    member.record = () -> in.toString().getBytes(UTF_8);
    member.tagsToSpan = span -> readTags(in, span::tag);
    member.tagsToDetails = details -> readTags(in, details::tag);
    return member;
  }

  private static Segment.Type typeNumbered(long number) {
    return number >= 0 && number < TYPES.size() ? TYPES.get((int) number) : Segment.Type.UNKNOWN;
  }

  private static Segment.Type typeOf(JsonNode span) {
    for (int number = 0; number < TYPES.size(); number++) {
      if (is(span, "spanType", TYPES.get(number).name(), number)) {
        return TYPES.get(number);
      }
    }
    return text(span, "spanType").isEmpty() ? Segment.Type.ENTRY : Segment.Type.UNKNOWN;
  }

  private static void readTags(JsonNode span, BiConsumer<String, String> out) {
    span.path("tags").forEach(tag -> out.accept(text(tag, "key"), text(tag, "value")));
  }

  /** JSON may give an enum's name or its number. */
  private static boolean is(JsonNode object, String key, String name, int number) {
    String value = text(object, key);
    return value.equalsIgnoreCase(name) || value.equals(Integer.toString(number));
  }

  /** Protobuf's JSON leaves a zero out. */
  private static int number(JsonNode object, String key) throws InvalidCallException {
    String value = text(object, key);
    Integer number = Ints.tryParse(value.isEmpty() ? "0" : value);
    if (number == null) {
      throw new InvalidCallException(key + " is not a whole number: " + SafeText.quote(value));
    }
    return number;
  }
}

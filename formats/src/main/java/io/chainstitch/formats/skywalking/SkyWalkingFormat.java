package io.chainstitch.formats.skywalking;

import static io.chainstitch.formats.spans.Message.field;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Sign;
import io.chainstitch.formats.spans.Message;
import io.chainstitch.formats.spans.Message.Field;
import io.chainstitch.formats.spans.SpanDecoder;
import io.chainstitch.formats.spans.SpanFormat;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * SkyWalking's {@code SegmentObject} and {@code SegmentCollection}. A segment holds the spans of
 * one thread. The numbers are those of {@code Tracing.proto}.
 */
public final class SkyWalkingFormat extends SpanFormat {
  private static final long serialVersionUID = 1L;

  private static final Field SEGMENTS = field(1);
  private static final Field TRACE_ID = field(1, "traceId");
  private static final Field SEGMENT_ID = field(2, "traceSegmentId");
  private static final Field SPANS = field(3, "spans");
  private static final Field SERVICE = field(4, "service");
  private static final Field INSTANCE = field(5, "serviceInstance");
  private static final Field IS_SIZE_LIMITED = field(6, "isSizeLimited");

  public SkyWalkingFormat() {
    super("skywalking", "traceSegmentId", "spans");
  }

  @Override
  public boolean recognizes(String head) {
    return head.contains("\"traceSegmentId\"");
  }

  /** A collection has nothing but field 1, and a segment has more. */
  @Override
  protected void read(Message record, SpanDecoder out) throws InvalidCallException {
    boolean isCollection = record.highestField() == 1;
    for (Message segment : isCollection ? record.all(SEGMENTS) : Collections.singleton(record)) {
      readSegment(segment, out);
    }
  }

  private static void readSegment(Message in, SpanDecoder out) throws InvalidCallException {
    String traceId = in.text(TRACE_ID);
    String id = in.text(SEGMENT_ID);
    String service = in.text(SERVICE);
    String address = Member.addressOf(in.text(INSTANCE));
    List<Member> outward = outward(in.all(SPANS));
    if (id.isEmpty() || service.isEmpty() || outward.isEmpty()) {
      String lack = id.isEmpty() ? "traceSegmentId" : service.isEmpty() ? "service" : "spans";
      throw new InvalidCallException("it is not a segment of SkyWalking's: it has no " + lack);
    }
    boolean isCut = in.is(IS_SIZE_LIMITED, "true", 1);
    if (isCut) {
      out.saw(Sign.SEGMENT_CUT, service);
    }
    for (Member member : outward) {
      out.add(
          member.fields,
          span -> {
            if (isCut && member == outward.get(0)) {
              span.tags().tag("segment.size_limited", "true");
            }
            member.fill(traceId, id, span.ranIn(service, address));
          });
    }
  }

  /**
   * The spans that can matter outside the segment. Work under one of them only gives it its tags.
   * The first span is always there, so that every segment tells the detector its time.
   */
  private static List<Member> outward(List<Message> spans) throws InvalidCallException {
    List<Member> members = new ArrayList<>();
    for (Message span : spans) {
      members.add(new Member(span));
    }
    // Agents number spans as they begin, and write them as they end.
    members.sort(Comparator.comparingInt(member -> member.id));
    Map<Integer, Member> owners = new HashMap<>();
    List<Member> outward = new ArrayList<>();
    for (Member member : members) {
      Member owner = member.placeUnder(owners.get(member.parentId));
      owners.put(member.id, owner);
      if (owner == member) {
        outward.add(member);
      }
    }
    return outward;
  }
}

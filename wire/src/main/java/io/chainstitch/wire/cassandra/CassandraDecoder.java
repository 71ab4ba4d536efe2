package io.chainstitch.wire.cassandra;

import static io.chainstitch.wire.cassandra.Cassandra.HEADER_BYTES;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import org.jspecify.annotations.Nullable;

/** One connection to Cassandra, which has many requests in flight. */
final class CassandraDecoder extends Framed {
  private final Bodies bodies;
  private final Bytes envelope = new Bytes();

  /** Versions 3 and 4 have no segments, so none is looked for once they have run a statement. */
  private boolean isUnsegmented;

  /** The reply that goes on in the next segments, and how much of it is to come. */
  private @Nullable Exchange longReply;

  private long replyBytesLeft;
  private long requestBytesLeft;

  /** The calls that began by these times were open at the latest gap in each direction. */
  private long requestGapUs;

  private long replyGapUs;

  CassandraDecoder(Conversation conversation, Bodies bodies) {
    super(conversation, Segments.MAX_BYTES);
    this.bodies = bodies;
  }

  @Override
  protected long size(Flow in) {
    if (in.size() < HEADER_BYTES) {
      return MORE;
    } else if (isSegment(in)) {
      return Segments.size(in);
    }
    return Cassandra.isBare(in, in.isFromClient()) ? Cassandra.size(in) : INVALID;
  }

  @Override
  public boolean resumes(Flow in) {
    return isSegment(in) || Cassandra.isBare(in, in.isFromClient());
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    super.lostPlace(in, missingBytes);
    Exchange newest = conversation.newest();
    long openUntilUs = newest == null ? 0 : newest.startUs();
    if (in.isFromClient()) {
      requestGapUs = openUntilUs;
      requestBytesLeft = 0;
    } else {
      replyGapUs = openUntilUs;
      replyBytesLeft = 0;
      longReply = null;
    }
  }

  @Override
  protected @Nullable Exchange request(Bytes message, Flow in) {
    if (!isSegment(message)) {
      ask(message, in);
      isUnsegmented |= message.u8(0) < 5 && conversation.oldest() != null;
    } else if (requestBytesLeft > 0 && !Segments.isSelfContained(message)) {
      requestBytesLeft -= Segments.contentSize(message);
    } else {
      Bytes content = Segments.content(message);
      requestBytesLeft = bytesAfter(message, content, true);
      for (; Cassandra.isHeader(content, true); content.skip(Cassandra.size(content))) {
        ask(content, in);
      }
    }
    return null;
  }

  @Override
  protected @Nullable Exchange reply(Bytes message, Flow in) {
    if (!isSegment(message)) {
      return answer(message);
    } else if (replyBytesLeft > 0 && !Segments.isSelfContained(message)) {
      replyBytesLeft -= Segments.contentSize(message);
      return replyBytesLeft > 0 ? null : longReply;
    }
    Bytes content = Segments.content(message);
    replyBytesLeft = bytesAfter(message, content, false);
    longReply = null;
    for (; Cassandra.isHeader(content, false); content.skip(Cassandra.size(content))) {
      if (longReply != null) {
        longReply.end(in.timeUs());
      }
      longReply = answer(content);
    }
    return replyBytesLeft > 0 ? null : longReply;
  }

  private void ask(Bytes bytes, Flow in) {
    int opcode = bytes.u8(Cassandra.OPCODE_AT);
    if (opcode == Cassandra.QUERY
        || opcode == Cassandra.PREPARE
        || opcode == Cassandra.EXECUTE
        || opcode == Cassandra.BATCH) {
      Exchange exchange = conversation.begin(in, bytes.u16(2));
      bodies.request(envelope.wrap(bytes, 0, Cassandra.size(bytes)), exchange);
    } else {
      // The stream is free again, so the reply to its last statement was missed.
      Exchange earlier = conversation.find(bytes.u16(2));
      if (earlier != null) {
        earlier.lose();
      }
    }
  }

  private @Nullable Exchange answer(Bytes bytes) {
    Exchange exchange = conversation.find(bytes.u16(2));
    if (exchange != null && exchange.startUs() <= Math.min(requestGapUs, replyGapUs)) {
      // Its reply, and the next request on its stream, may both be missing.
      exchange.lose();
      return null;
    }
    if (exchange != null) {
      bodies.reply(envelope.wrap(bytes, 0, Cassandra.size(bytes)), exchange.replied());
    }
    return exchange;
  }

  private boolean isSegment(Bytes in) {
    return !isUnsegmented && Segments.size(in) > 0;
  }

  /** How much of the envelope that starts in a segment lies in the next ones. */
  private static long bytesAfter(Bytes segment, Bytes content, boolean isFromClient) {
    return Segments.isSelfContained(segment) || !Cassandra.isHeader(content, isFromClient)
        ? 0
        : Cassandra.size(content) - Segments.contentSize(segment);
  }
}

package io.chainstitch.wire.http;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Protocol.Match;
import io.chainstitch.wire.http.Header.Kind;
import java.util.ArrayList;
import java.util.List;

/** The frames of HTTP/2, and how to know them in mid-stream. */
final class Frames {
  static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
  static final int HEADER_BYTES = 9;

  static final int DATA = 0;
  static final int HEADERS = 1;
  static final int PRIORITY = 2;
  static final int RESET = 3;
  static final int SETTINGS = 4;
  static final int PUSH_PROMISE = 5;
  static final int PING = 6;
  static final int GO_AWAY = 7;
  static final int WINDOW_UPDATE = 8;
  static final int CONTINUATION = 9;

  static final int END_STREAM = 0x01;
  static final int END_HEADERS = 0x04;

  private static final int PADDED = 0x08;
  private static final int HAS_PRIORITY = 0x20;

  /** Frames may be longer where both ends agree, but those are not looked for. */
  private static final int USUAL_MAX_BYTES = 1 << 20;

  private Frames() {}

  static Match recognize(Bytes in) {
    if (startsAsPreface(in)) {
      return in.size() >= PREFACE.length() ? Match.CLIENT : Match.MORE;
    }
    Match match = Match.NO;
    int at = 0;
    for (; at + HEADER_BYTES <= in.size(); at += HEADER_BYTES + in.u24(at)) {
      if (!isPlausible(in, at)) {
        return Match.NO;
      }
      int type = in.u8(at + 3);
      if (type == HEADERS && at + HEADER_BYTES + in.u24(at) > in.size()) {
        return Match.MORE;
      } else if (type == HEADERS) {
        Match sender = senderOf(new Bytes().wrap(in, at, HEADER_BYTES + in.u24(at)));
        if (sender != Match.NO) {
          return sender;
        }
      } else if (type == PING || (type == SETTINGS && in.u24(at) > 0)) {
        match = Match.EITHER;
      }
    }
    return at == in.size() ? match : Match.NO;
  }

  static boolean startsAsPreface(Bytes in) {
    return in.u8(0) == 'P'
        && in.has(0, PREFACE.substring(0, Math.min(in.size(), PREFACE.length())));
  }

  /** Whether all that starts in these bytes looks like frames, and at least one does. */
  static boolean arePlausible(Bytes in) {
    int at = 0;
    while (at + HEADER_BYTES <= in.size() && isPlausible(in, at)) {
      at += HEADER_BYTES + in.u24(at);
    }
    return at > 0 && at + HEADER_BYTES > in.size();
  }

  /** Makes the frame its data or its headers, without padding and the like. */
  static Bytes toContent(Bytes frame) {
    int type = frame.u8(3);
    int flags = type == CONTINUATION ? 0 : frame.u8(4);
    int from = HEADER_BYTES + (type == PUSH_PROMISE ? 4 : 0);
    int to = HEADER_BYTES + frame.u24(0);
    if ((flags & PADDED) != 0) {
      to -= frame.u8(HEADER_BYTES);
      from++;
    }
    from += type == HEADERS && (flags & HAS_PRIORITY) != 0 ? 5 : 0;
    return frame.wrap(frame, from, to - from);
  }

  private static boolean isPlausible(Bytes in, int at) {
    int length = in.u24(at);
    int flags = in.u8(at + 4);
    int stream = in.i32(at + 5);
    boolean isOfCall = stream > 0 && stream % 2 == 1 && length <= USUAL_MAX_BYTES;
    switch (in.u8(at + 3)) {
      case DATA:
        return isOfCall && (flags & ~(END_STREAM | PADDED)) == 0;
      case HEADERS:
        return isOfCall && (flags & ~(END_STREAM | END_HEADERS | PADDED | HAS_PRIORITY)) == 0;
      case PUSH_PROMISE:
      case CONTINUATION:
        return isOfCall && (flags & ~(END_HEADERS | PADDED)) == 0;
      case PRIORITY:
        return length == 5 && flags == 0 && stream > 0;
      case RESET:
        return length == 4 && flags == 0 && stream > 0;
      case SETTINGS:
        return length % 6 == 0 && length < 128 && flags <= 1 && stream == 0;
      case PING:
        return length == 8 && flags <= 1 && stream == 0;
      case GO_AWAY:
        return length >= 8 && length < 1_024 && flags == 0 && stream == 0;
      case WINDOW_UPDATE:
        return length == 4 && flags == 0 && stream >= 0;
      default:
        return false;
    }
  }

  /** A request's scheme and the commonest statuses are in the table that never changes. */
  private static Match senderOf(Bytes frame) {
    List<Header> headers = new ArrayList<>();
    boolean isWhole = (frame.u8(4) & END_HEADERS) != 0;
    if ((!new Hpack(false).read(toContent(frame), headers) && isWhole) || headers.isEmpty()) {
      return Match.NO;
    } else if (headers.get(0).kind == Kind.STATUS) {
      return Match.SERVER;
    }
    return headers.stream().limit(5).anyMatch(header -> header.kind == Kind.SCHEME)
        ? Match.CLIENT
        : Match.NO;
  }
}

package io.chainstitch.wire.redis;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.support.Text;

/** Walks one direction's messages. However deep they nest, a count of values to come is enough. */
abstract class Elements {
  /** So much of a string is looked at. */
  private static final int KEPT_BYTES = 1 << 10;

  private static final int MAX_LINE_BYTES = 1 << 16;
  private static final String SCALARS = "+-:,#(_";
  private static final String STRINGS = "$=!";
  private static final String AGGREGATES = "*~>%|";

  private final Conversation conversation;
  private final Bytes value = new Bytes();
  private long valuesLeft = 1;
  private boolean isInMessage;
  private int index;

  Elements(Conversation conversation) {
    this.conversation = conversation;
  }

  /** A message starts at the flow's next byte. The count is that of an aggregate's values. */
  abstract void start(int type, long count, Flow in);

  /** Takes a value that is no aggregate, or the start of a long one. They count from 0. */
  abstract void value(int position, int type, Bytes content, boolean isWhole);

  abstract void end(long timeUs);

  /** Takes a line that is no RESP, and says whether it was a message. */
  abstract boolean inline(Bytes line, Flow in);

  /** Whether the bytes start with a whole line that could start a value. */
  static boolean startsValue(Bytes in) {
    int end = in.indexOf('\n', 0) - 1;
    int type = in.u8(0);
    boolean isSized = STRINGS.indexOf(type) >= 0 || AGGREGATES.indexOf(type) >= 0;
    return in.u8(end) == '\r' && (isSized ? count(in, end) >= -1 : SCALARS.indexOf(type) >= 0);
  }

  final void forget() {
    valuesLeft = 1;
    isInMessage = false;
  }

  final void read(Flow in) {
    while (!in.isSkipping()) {
      if (valuesLeft == 0) {
        forget();
        end(in.readUs());
      }
      int lineFeed = in.indexOf('\n', 0);
      long size = lineFeed >= 0 ? element(in, lineFeed) : in.size() > MAX_LINE_BYTES ? -1 : 0;
      if (size < 0) {
        conversation.losePlace(in);
      }
      if (size <= 0) {
        return;
      }
      in.skip(size);
    }
  }

  /** Reads an element and gives its size, or 0 if more must come, or -1 if it is none. */
  private long element(Flow in, int lineFeed) {
    int type = in.u8(0);
    int end = in.u8(lineFeed - 1) == '\r' ? lineFeed - 1 : lineFeed;
    if (!isInMessage && type != '*' && in.isFromClient()) {
      boolean isBlank = end == 0;
      valuesLeft = isBlank ? 1 : 0;
      return isBlank || inline(value.wrap(in, 0, end), in) ? lineFeed + 1 : -1;
    } else if (type != '$' && SCALARS.indexOf(type) >= 0) {
      take(type, value.wrap(in, 1, end - 1), true, in);
      return lineFeed + 1L;
    }
    long count = count(in, end);
    if (count < -1) {
      return -1;
    } else if (STRINGS.indexOf(type) >= 0) {
      return string(in, type, lineFeed + 1, count);
    } else if (AGGREGATES.indexOf(type) < 0) {
      return -1;
    }
    long values = Math.max(0, type == '%' || type == '|' ? 2 * count : count);
    // Attributes stand before the value that they describe, and are no value themselves.
    if (type != '|') {
      open(type, values, in);
      valuesLeft--;
    }
    valuesLeft += values;
    return lineFeed + 1L;
  }

  private long string(Flow in, int type, int contentAt, long length) {
    long size = length < 0 ? contentAt : contentAt + length + 2;
    if (in.size() < Math.min(size, KEPT_BYTES) && !in.endsAtGap()) {
      return 0;
    } else if (size <= in.size() && in.u8((int) size - 1) != '\n') {
      return -1;
    }
    value.wrap(in, contentAt, Math.min(length, KEPT_BYTES - contentAt));
    take(type, value, value.size() >= length, in);
    return size;
  }

  private void take(int type, Bytes content, boolean isWhole, Flow in) {
    open(type, 0, in);
    if (isInMessage) {
      value(index, type, content, isWhole);
      index += index < Integer.MAX_VALUE ? 1 : 0;
    }
    valuesLeft--;
  }

  private void open(int type, long count, Flow in) {
    if (!isInMessage && valuesLeft == 1) {
      isInMessage = true;
      index = 0;
      start(type, count, in);
    }
  }

  /** The number after the type: -1 for a null, and less for anything that is no size. */
  private static long count(Bytes in, int end) {
    long count = Text.number(in, 1, end);
    return count >= 0 && count <= Integer.MAX_VALUE ? count : end == 3 && in.has(1, "-1") ? -1 : -2;
  }
}

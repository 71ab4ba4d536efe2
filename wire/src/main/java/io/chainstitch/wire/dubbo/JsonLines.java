package io.chainstitch.wire.dubbo;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.support.Text;

/** The serializations that write each object as a line of JSON. */
final class JsonLines extends Serialization {
  JsonLines(Bytes in, Values values) {
    super(in, values);
  }

  @Override
  boolean next(int field) {
    int lineFeed = in.indexOf('\n', 0);
    int end = lineFeed < 0 ? in.size() : in.u8(lineFeed - 1) == '\r' ? lineFeed - 1 : lineFeed;
    number = Text.number(in, 0, end);
    isNumber = number >= 0;
    text.wrap(in, 0, end);
    Contents.any(values, field, text);
    if (in.u8(0) == '{') {
      entries(new Bytes().wrap(in, 0, end));
    }
    text.wrap(in, 1, in.u8(0) == '"' ? end - 2 : 0);
    in.skip(lineFeed < 0 ? end : lineFeed + 1);
    return end > 0;
  }

  /** Finds each "key":"value". The ids of traces have no escapes. */
  private void entries(Bytes line) {
    Bytes key = new Bytes();
    int open = line.indexOf('"', 0);
    for (int close = line.indexOf('"', open + 1); open >= 0 && close > 0; ) {
      if (line.has(close, "\":\"")) {
        text.wrap(line, close + 3, line.indexOf('"', close + 3) - close - 3);
        entry(key.wrap(line, open + 1, close - open - 1));
      }
      open = line.indexOf('"', close + 1);
      close = line.indexOf('"', open + 1);
    }
  }
}

package io.chainstitch.wire.http;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;

/** The kinds of body, by where their values are. */
enum Body {
  /** JSON, or plain text, or of no stated type. */
  UNKNOWN,
  FORM,
  PROTOBUF,
  GRPC,
  /** It has none that are looked for: a page, a picture, or anything compressed. */
  OTHER;

  static final int KEPT_BYTES = 2_048;

  /** Each message of gRPC has a flag for compression, and its length. */
  static final int GRPC_HEADER_BYTES = 5;

  /** A longer text with no name may be a token. */
  private static final int MAX_PLAIN_BYTES = 20;

  static Body ofType(Bytes type) {
    int semicolon = type.indexOf(';', 0);
    int end = semicolon < 0 ? type.size() : semicolon;
    if (type.hasIgnoringCase(0, "application/grpc")) {
      return GRPC;
    } else if (type.hasIgnoringCase(end - 4, "json") || type.hasIgnoringCase(0, "text/plain")) {
      return UNKNOWN;
    } else if (type.hasIgnoringCase(end - 10, "urlencoded")) {
      return FORM;
    }
    return type.hasIgnoringCase(end - 8, "protobuf") ? PROTOBUF : OTHER;
  }

  /** Takes the start of a body, and uses it up. */
  void addTo(Values values, Bytes start) {
    if (values.isFull()) {
      return;
    } else if (this == FORM) {
      values.addQuery(start.array(), start.from(), start.to());
    } else if (this == PROTOBUF) {
      Contents.protobuf(values, Values.TOP, start);
    } else if (this == GRPC && start.u8(0) == 0) {
      Contents.protobuf(values, Values.TOP, start.wrap(start, GRPC_HEADER_BYTES, start.u32(1)));
    } else if (this == UNKNOWN && (start.size() <= MAX_PLAIN_BYTES || Contents.isJson(start))) {
      Contents.any(values, Values.TOP, start);
    }
  }
}

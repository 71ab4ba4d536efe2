package io.chainstitch.wire.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.collect.ImmutableMap;
import io.chainstitch.wire.decode.Bytes;
import org.jspecify.annotations.Nullable;

/** A header of HTTP/2. Only the values that a call needs are kept, and so never a credential. */
final class Header {
  /** What a header says. */
  enum Kind {
    METHOD,
    SCHEME,
    PATH,
    STATUS,
    CONTENT_TYPE,
    CONTENT_ENCODING,
    GRPC_STATUS,
    TRACING,
    OTHER,
    /** Its name was defined before the capture began. */
    UNKNOWN
  }

  private static final ImmutableMap<String, Kind> KINDS =
      ImmutableMap.<String, Kind>builder()
          .put(":method", Kind.METHOD)
          .put(":scheme", Kind.SCHEME)
          .put(":path", Kind.PATH)
          .put(":status", Kind.STATUS)
          .put("content-type", Kind.CONTENT_TYPE)
          .put("content-encoding", Kind.CONTENT_ENCODING)
          .put("grpc-status", Kind.GRPC_STATUS)
          .put("traceparent", Kind.TRACING)
          .put("b3", Kind.TRACING)
          .put("x-b3-traceid", Kind.TRACING)
          .put("uber-trace-id", Kind.TRACING)
          .put("sw8", Kind.TRACING)
          .put("x-request-id", Kind.TRACING)
          .build();

  static final Header TRACEPARENT = named("traceparent", "");

  final Kind kind;
  final Bytes name;
  final int nameHash;
  final Bytes value;

  /** For an entry from before the capture, its place in the table then, from 1. Otherwise 0. */
  final int formerPlace;

  private @Nullable String text;

  private Header(Kind kind, Bytes name, int nameHash, byte[] value, int formerPlace) {
    this.kind = kind;
    this.name = name;
    this.nameHash = nameHash;
    this.value = new Bytes().wrap(value, 0, value.length);
    this.formerPlace = formerPlace;
  }

  static Header named(String name, String value) {
    Kind kind = KINDS.getOrDefault(name, Kind.OTHER);
    byte[] bytes = kind == Kind.TRACING ? name.getBytes(ISO_8859_1) : new byte[0];
    Bytes kept = new Bytes().wrap(bytes, 0, bytes.length);
    return new Header(kind, kept, name.hashCode(), value.getBytes(ISO_8859_1), 0);
  }

  static Header unknown(int formerPlace) {
    return new Header(Kind.UNKNOWN, new Bytes(), 0, new byte[0], formerPlace);
  }

  Header withValue(byte[] bytes) {
    return new Header(kind, name, nameHash, bytes, 0);
  }

  String text() {
    if (text == null) {
      text = value.text(0, StartLines.MAX_KEPT_BYTES);
    }
    return text;
  }
}

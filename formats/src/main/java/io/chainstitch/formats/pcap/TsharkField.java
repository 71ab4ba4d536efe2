package io.chainstitch.formats.pcap;

/** The fields that tshark is asked for, in order. */
enum TsharkField {
  FRAME("frame.number"),
  TIME("frame.time_epoch"),
  LAYERS("frame.protocols"),
  IPV4_SRC("ip.src"),
  IPV4_DST("ip.dst"),
  IPV6_SRC("ipv6.src"),
  IPV6_DST("ipv6.dst"),
  CONNECTION("tcp.stream"),
  SRC_PORT("tcp.srcport"),
  DST_PORT("tcp.dstport"),
  FLAGS("tcp.flags"),
  SEQUENCE("tcp.seq"),
  ACKNOWLEDGED("tcp.ack"),
  LENGTH("tcp.len"),
  /** The frames of a message that this packet completes. */
  SEGMENTS("tcp.segment"),
  HTTP_METHOD("http.request.method"),
  HTTP_TARGET("http.request.uri"),
  HTTP_HEADER("http.request.line"),
  HTTP_STATUS("http.response.code"),
  HTTP2_TYPE("http2.type"),
  HTTP2_FLAGS("http2.flags"),
  HTTP2_STREAM("http2.streamid"),
  HTTP2_HEADER_COUNT("http2.header.count"),
  HTTP2_NAME("http2.header.name"),
  HTTP2_VALUE("http2.header.value"),
  PAYLOAD("tcp.payload");

  final String field;

  TsharkField(String field) {
    this.field = field;
  }
}

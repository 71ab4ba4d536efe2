package io.chainstitch.formats.pcap;

import com.google.common.collect.ImmutableMap;

/** Versions 3 and 4 of CQL, which has many requests in flight. A reply names its stream. */
final class Cassandra extends Framed {
  private static final int HEADER_BYTES = 9;
  private static final int FLAGS_AT = 1;
  private static final int OPCODE_AT = 4;
  private static final int TEXT_AT = 13;
  private static final int IS_REPLY = 0x80;
  private static final int IS_COMPRESSED = 1;
  private static final int ERROR = 0;
  private static final int QUERY = 7;
  private static final ImmutableMap<Integer, String> STATEMENTS =
      ImmutableMap.of(QUERY, "QUERY", 9, "PREPARE", 10, "EXECUTE", 13, "BATCH");

  Cassandra(Listener listener) {
    super(listener, HEADER_BYTES);
  }

  static boolean startsWithStatement(Dissection packet) {
    String header = packet.start(HEADER_BYTES);
    return header.length() == HEADER_BYTES
        && header.charAt(0) < IS_REPLY
        && STATEMENTS.containsKey((int) header.charAt(OPCODE_AT))
        && sizeOf(header) > HEADER_BYTES
        && sizeOf(header) <= packet.length;
  }

  @Override
  long size(String header) {
    return sizeOf(header);
  }

  @Override
  void request(String start, Dissection packet, long beganUs) {
    int opcode = start.charAt(OPCODE_AT);
    String name = STATEMENTS.get(opcode);
    if (name != null) {
      boolean hasText =
          opcode == QUERY
              && (start.charAt(FLAGS_AT) & IS_COMPRESSED) == 0
              && start.length() > TEXT_AT;
      open(stream(start), packet, beganUs).operation =
          hasText ? Statements.verb(start.substring(TEXT_AT)) : name;
    }
  }

  @Override
  void reply(String start, long endUs) {
    Exchange exchange = find(stream(start));
    if (exchange != null) {
      boolean failed = start.charAt(OPCODE_AT) == ERROR;
      exchange.setStatus(failed ? "ERROR" : "OK", failed);
      end(stream(start), endUs);
    }
  }

  private static long sizeOf(String header) {
    int version = header.charAt(0) & ~IS_REPLY;
    long body = 0;
    for (int at = OPCODE_AT + 1; at < HEADER_BYTES; at++) {
      body = body << 8 | header.charAt(at);
    }
    return version == 3 || version == 4 ? HEADER_BYTES + body : -1;
  }

  private static int stream(String header) {
    return header.charAt(2) << 8 | header.charAt(3);
  }
}

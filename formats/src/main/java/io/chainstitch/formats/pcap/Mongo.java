package io.chainstitch.formats.pcap;

import com.google.common.collect.ImmutableSet;

/** A reply of MongoDB names its request. A command is the first key of its document. */
final class Mongo extends Framed {
  private static final int HEADER_BYTES = 16;
  private static final int NUMBER_AT = 4;
  private static final int ANSWERS_AT = 8;
  private static final int OPCODE_AT = 12;
  private static final int FLAGS_AT = 16;
  private static final int SECTION_AT = 20;
  private static final int FIRST_KEY_AT = 26;
  private static final int COMPRESSED = 2012;
  private static final int MESSAGE = 2013;
  private static final int WANTS_NO_REPLY = 2;

  /** Drivers keep one of these open all the time, to hear of changes. No user waits for it. */
  private static final ImmutableSet<String> GREETINGS =
      ImmutableSet.of("hello", "ismaster", "isMaster");

  Mongo(Listener listener) {
    super(listener, HEADER_BYTES);
  }

  static boolean startsWithRequest(Dissection packet) {
    String header = packet.start(HEADER_BYTES);
    return header.length() == HEADER_BYTES && isHeader(header) && number(header, ANSWERS_AT) == 0;
  }

  @Override
  long size(String header) {
    return isHeader(header) ? number(header, 0) : -1;
  }

  @Override
  void request(String start, Dissection packet, long beganUs) {
    int keyEnd = start.indexOf(0, FIRST_KEY_AT);
    boolean isPlain = number(start, OPCODE_AT) == MESSAGE && keyEnd > 0;
    String command =
        isPlain && start.charAt(SECTION_AT) == 0 ? start.substring(FIRST_KEY_AT, keyEnd) : "";
    if (!GREETINGS.contains(command)
        && !(isPlain && (start.charAt(FLAGS_AT) & WANTS_NO_REPLY) != 0)) {
      open(number(start, NUMBER_AT), packet, beganUs).operation = command;
    }
  }

  @Override
  void reply(String start, long endUs) {
    Exchange exchange = find(number(start, ANSWERS_AT));
    if (exchange != null) {
      // Under a cursor, the keys are the user's own.
      boolean failed = start.contains("\2errmsg\0") && !start.contains("\3cursor\0");
      exchange.setStatus(failed ? "ERROR" : "OK", failed);
      end(number(start, ANSWERS_AT), endUs);
    }
  }

  private static boolean isHeader(String header) {
    return number(header, OPCODE_AT) == MESSAGE || number(header, OPCODE_AT) == COMPRESSED;
  }

  private static long number(String bytes, int at) {
    long number = 0;
    for (int i = 3; i >= 0; i--) {
      number = number << 8 | bytes.charAt(at + i);
    }
    return number;
  }
}

package io.chainstitch.formats.pcap;

/**
 * MySQL takes one command at a time. How a reply ends depends on what was agreed at login, which a
 * capture seldom holds, so it ends with the last packet before the next command or a silence.
 */
final class Mysql extends Dialog {
  private static final int HEADER_BYTES = 4;
  private static final int QUIT = 0x01;
  private static final int QUERY = 0x03;
  private static final int PING = 0x0E;
  private static final int PREPARE = 0x16;
  private static final int EXECUTE = 0x17;
  private static final int LONG_DATA = 0x18;
  private static final int CLOSE = 0x19;
  private static final int ERROR = 0xFF;

  private boolean hasGap;

  Mysql(Listener listener) {
    super(listener);
  }

  /** Whether the packet is one whole statement. */
  static boolean isStatement(Dissection packet) {
    String start = packet.start(HEADER_BYTES + 1);
    int command = command(start, 0);
    return (command == QUERY || command == PREPARE || command == EXECUTE)
        && size(start, 0) == packet.length;
  }

  @Override
  void request(Dissection packet, long beganUs) {
    silence();
    if (hasGap && isStatement(packet)) {
      loseAll();
      hasGap = false;
    }
    String data = packet.payload();
    int at = 0;
    // These get no reply, and a driver may send the next command along with them.
    while (command(data, at) == CLOSE || command(data, at) == LONG_DATA) {
      at += size(data, at);
    }
    int command = command(data, at);
    if (oldest() == null && command > QUIT) {
      openNext(packet, packet.timeUs).operation =
          name(command, data.substring(at + HEADER_BYTES + 1));
    }
  }

  @Override
  void reply(Dissection packet) {
    Exchange exchange = oldest();
    if (exchange == null) {
      return;
    }
    if (exchange.repliedUs == 0) {
      String start = packet.start(HEADER_BYTES + 3);
      boolean failed = start.length() == HEADER_BYTES + 3 && start.charAt(HEADER_BYTES) == ERROR;
      exchange.setStatus(
          failed ? String.valueOf(start.charAt(6) << 8 | start.charAt(5)) : "OK", failed);
    }
    exchange.repliedUs = packet.timeUs;
  }

  @Override
  void silence() {
    Exchange exchange = oldest();
    if (exchange != null && exchange.repliedUs != 0) {
      endOldest(exchange.repliedUs);
    }
  }

  @Override
  void gap() {
    hasGap = true;
  }

  private static String name(int command, String arguments) {
    switch (command) {
      case QUERY:
        return Statements.verb(arguments);
      case PREPARE:
        return "PREPARE";
      case EXECUTE:
        return "EXECUTE";
      case PING:
        return "PING";
      default:
        return "COMMAND";
    }
  }

  /** A command is the first message of its sequence. It is -1 where none starts. */
  private static int command(String data, int at) {
    boolean starts = at + HEADER_BYTES < data.length() && data.charAt(at + HEADER_BYTES - 1) == 0;
    return starts ? data.charAt(at + HEADER_BYTES) : -1;
  }

  private static int size(String data, int at) {
    return HEADER_BYTES + (data.charAt(at + 2) << 16 | data.charAt(at + 1) << 8 | data.charAt(at));
  }
}

package io.chainstitch.formats.pcap;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A call to PostgreSQL is a round trip: from a statement until the server is ready for the next.
 */
final class Postgres extends Dialog {
  private static final int HEADER_BYTES = 5;
  private static final String SYNC = "S\0\0\0\4";
  private static final String READY = "Z\0\0\0\5";
  private static final Pattern ERROR = Pattern.compile("\0V(?:ERROR|FATAL|PANIC)\0C(\\w{5})\0");

  /** The end of the reply so far, since the word that ends it may lie across two packets. */
  private String tail = "";

  private boolean hasGap;

  Postgres(Listener listener) {
    super(listener);
  }

  /** Whether the packet is a whole query, or a whole batch of the extended protocol. */
  static boolean isStatement(Dissection packet) {
    String start = packet.start(HEADER_BYTES);
    if (start.length() < HEADER_BYTES || start.charAt(1) != 0 || start.charAt(2) != 0) {
      return false;
    }
    return start.charAt(0) == 'Q'
        ? (start.charAt(3) << 8 | start.charAt(4)) + 1 == packet.length
        : "PB".indexOf(start.charAt(0)) >= 0 && packet.payload().endsWith(SYNC);
  }

  @Override
  void request(Dissection packet, long beganUs) {
    if (hasGap && isStatement(packet)) {
      loseAll();
      hasGap = false;
    }
    String data = packet.payload();
    if (oldest() != null || data.length() <= HEADER_BYTES) {
      return;
    }
    String body = data.substring(HEADER_BYTES);
    if (data.charAt(0) == 'Q') {
      begin(packet, Statements.verb(body));
    } else if (data.charAt(0) == 'P') {
      begin(packet, Statements.verb(body.substring(body.indexOf(0) + 1)));
    } else if ("BCDE".indexOf(data.charAt(0)) >= 0) {
      begin(packet, "EXECUTE");
    }
  }

  @Override
  void reply(Dissection packet) {
    Exchange exchange = oldest();
    if (exchange == null) {
      return;
    }
    exchange.repliedUs = packet.timeUs;
    String data = tail + packet.payload();
    Matcher error = ERROR.matcher(data);
    if (error.find()) {
      exchange.setStatus(error.group(1), true);
    }
    tail = data.substring(Math.max(0, data.length() - READY.length() - 1));
    if (tail.startsWith(READY) && tail.length() > READY.length()) {
      endOldest(packet.timeUs);
    }
  }

  @Override
  void gap() {
    hasGap = true;
  }

  private void begin(Dissection packet, String operation) {
    Exchange exchange = openNext(packet, packet.timeUs);
    exchange.operation = operation;
    exchange.status = "OK";
    tail = "";
  }
}

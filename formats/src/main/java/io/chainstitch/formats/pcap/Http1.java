package io.chainstitch.formats.pcap;

import com.google.common.base.Ascii;
import io.chainstitch.formats.Operations;
import java.util.List;

/** HTTP/1 answers in order. tshark reports a message at its last packet. */
final class Http1 extends Dialog {
  private static final int SWITCHING_PROTOCOLS = 101;

  private boolean hasGap;
  private boolean asksForHttp2;

  Http1(Listener listener) {
    super(listener);
  }

  @Override
  void request(Dissection packet, long beganUs) {
    List<String> methods = packet.all(TsharkField.HTTP_METHOD);
    List<String> targets = packet.all(TsharkField.HTTP_TARGET);
    // If a reply is missing, each later one would go to the request before its own.
    if (hasGap && !methods.isEmpty()) {
      loseAll();
      hasGap = false;
    }
    for (int i = 0; i < methods.size(); i++) {
      Exchange exchange = openNext(packet, i == 0 ? beganUs : packet.timeUs);
      exchange.operation = Operations.normalize(methods.get(i) + " " + at(targets, i));
      // tshark does not say which of several requests a header belongs to.
      if (methods.size() == 1) {
        exchange.traceId = header(packet, "x-request-id:");
        asksForHttp2 = header(packet, "upgrade:").equals("h2c");
      }
    }
  }

  @Override
  void reply(Dissection packet) {
    for (String status : packet.all(TsharkField.HTTP_STATUS)) {
      long code = Dissection.parse(status);
      Exchange exchange = oldest();
      if (exchange != null && (code >= 200 || (code == SWITCHING_PROTOCOLS && !asksForHttp2))) {
        exchange.setStatus(status, code >= 500);
        endOldest(packet.timeUs);
      }
    }
    Exchange unfinished = oldest();
    if (unfinished != null && !packet.has(TsharkField.HTTP_STATUS)) {
      unfinished.repliedUs = packet.timeUs;
    }
  }

  @Override
  void gap() {
    hasGap = true;
  }

  private static String header(Dissection packet, String name) {
    for (String line : packet.all(TsharkField.HTTP_HEADER)) {
      if (Ascii.toLowerCase(line).startsWith(name)) {
        return line.substring(name.length()).replace("\\r", "").replace("\\n", "").trim();
      }
    }
    return "";
  }
}

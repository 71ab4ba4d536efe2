package io.chainstitch.formats.pcap;

import com.google.common.base.Ascii;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Redis answers in order, and clients often send more before an answer has come. */
final class Redis extends Dialog {
  private static final Pattern COMMAND =
      Pattern.compile("\\*\\d{1,6}\r\n\\$\\d\\d?\r\n[A-Za-z]{2}");
  private static final Pattern AFTER_WORD = Pattern.compile("[^A-Z_.].*", Pattern.DOTALL);

  private Values requests = new Values();
  private Values replies = new Values();
  private boolean hasGap;
  private long startUs;

  Redis(Listener listener) {
    super(listener);
  }

  static boolean startsWithCommand(Dissection packet) {
    return COMMAND.matcher(packet.start(24)).lookingAt();
  }

  @Override
  void request(Dissection packet, long beganUs) {
    if (hasGap && !startsWithCommand(packet)) {
      return;
    }
    hasGap = false;
    startUs = requests.isBetween() ? packet.timeUs : startUs;
    requests.read(
        packet.payload(),
        start -> {
          int name = start.indexOf('\n', start.indexOf('\n') + 1) + 1;
          openNext(packet, startUs).operation = word(Ascii.toUpperCase(start.substring(name)));
          startUs = packet.timeUs;
        });
  }

  @Override
  void reply(Dissection packet) {
    if (hasGap) {
      return;
    }
    replies.read(
        packet.payload(),
        start -> {
          Exchange exchange = oldest();
          // A push answers nothing.
          if (exchange != null && !start.startsWith(">")) {
            boolean failed = start.startsWith("-");
            exchange.setStatus(failed ? word(start.substring(1)) : "OK", failed);
            endOldest(packet.timeUs);
          }
        });
  }

  @Override
  void gap() {
    hasGap = true;
    requests = new Values();
    replies = new Values();
    loseAll();
  }

  private static String word(String text) {
    return AFTER_WORD.matcher(text).replaceFirst("");
  }

  /** Finds the ends of the outermost values in one direction, and keeps only how each starts. */
  private static final class Values {
    private static final int KEPT_CHARS = 48;
    private static final long MAX_SIZE = Integer.MAX_VALUE;

    private final StringBuilder start = new StringBuilder();
    private final StringBuilder line = new StringBuilder();
    private long valuesLeft = 1;
    private long bytesLeft;

    boolean isBetween() {
      return start.length() == 0;
    }

    void read(String bytes, Consumer<String> ended) {
      for (int at = 0; at < bytes.length(); at++) {
        char unit = bytes.charAt(at);
        keep(unit, start);
        if (bytesLeft > 0) {
          valuesLeft -= --bytesLeft == 0 ? 1 : 0;
        } else if (unit == '\n') {
          endLine();
        } else {
          keep(unit, line);
        }
        if (valuesLeft == 0) {
          ended.accept(start.toString());
          start.setLength(0);
          valuesLeft = 1;
        }
      }
    }

    private void endLine() {
      char type = line.length() == 0 ? '+' : line.charAt(0);
      long size =
          line.length() == 0 ? -1 : Math.min(Dissection.parse(line.substring(1).trim()), MAX_SIZE);
      line.setLength(0);
      if (size >= 0 && "$=!".indexOf(type) >= 0) {
        bytesLeft = size + "\r\n".length();
      } else {
        int width = "*~>".indexOf(type) >= 0 ? 1 : type == '%' ? 2 : 0;
        valuesLeft += width * Math.max(0, size) - 1;
      }
    }

    private static void keep(char unit, StringBuilder text) {
      if (text.length() < KEPT_CHARS) {
        text.append(unit);
      }
    }
  }
}

package io.chainstitch.formats.haproxy;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A line of {@code option httplog} or {@code httpslog}, or the shorter one of {@code tcplog}:
 *
 * <pre>
 * client [date] frontend backend/server TR/Tw/Tc/Tr/Ta status bytes cookie cookie state
 *     connections/.../retries queues {headers} "request"
 * client [date] frontend backend/server Tw/Tc/Tt bytes state connections/.../retries queues
 * </pre>
 *
 * <p>Fields such as {@code server=10.0.0.3:80} may follow the queues or the request.
 */
final class HaproxyLine {
  private static final int HTTP_WORDS = 12;
  private static final int TCP_WORDS = 9;

  final String client;
  final String date;
  final String frontend;
  final String backend;
  final String server;
  final boolean isHttp;

  /** Each is -1 where the request never got so far. A connection of TCP has no reply. */
  final int requestMs;

  final int queueMs;
  final int connectMs;
  final int replyMs;
  final int totalMs;

  final String status;

  /** Who ended the session, and in which phase: two dashes if nothing went wrong. */
  final String state;

  final String retries;
  final String request;
  private final String extras;

  private HaproxyLine(List<String> words, int[] timers) {
    isHttp = timers.length == 5;
    client = words.get(0);
    date = words.get(1);
    // A tilde marks TLS.
    frontend = words.get(2).replace("~", "");
    String route = words.get(3);
    backend = route.substring(0, route.indexOf('/'));
    server = route.substring(backend.length() + 1);
    requestMs = isHttp ? timers[0] : 0;
    queueMs = timers[isHttp ? 1 : 0];
    connectMs = timers[isHttp ? 2 : 1];
    replyMs = isHttp ? timers[3] : connectMs;
    totalMs = Math.max(0, timers[timers.length - 1]);
    status = isHttp ? words.get(5) : "";
    int count = isHttp ? HTTP_WORDS : TCP_WORDS;
    state = words.get(count - 3).substring(0, 2);
    retries = words.get(count - 2).substring(words.get(count - 2).lastIndexOf('/') + 1);
    String rest = " " + String.join(" ", words.subList(count, words.size()));
    // HAProxy escapes quotes and braces in what a client sent, and cuts a long line anywhere.
    int opens = rest.indexOf('"');
    int closes = opens < 0 ? -1 : rest.indexOf('"', opens + 1);
    closes = closes < 0 ? rest.length() : closes;
    request = opens < 0 ? "" : rest.substring(opens + 1, closes);
    int headers = rest.indexOf('{');
    int firstSent = headers >= 0 && headers < opens ? headers : opens;
    extras = (opens < 0 ? rest : rest.substring(0, firstSent) + rest.substring(closes)) + " ";
  }

  /** Null if it is no such line. */
  static @Nullable HaproxyLine parse(String line) {
    List<String> words = Arrays.asList(line.split(" ", HTTP_WORDS + 1));
    if (words.size() < TCP_WORDS || !words.get(1).startsWith("[") || !words.get(3).contains("/")) {
      return null;
    }
    String[] written = words.get(4).split("/", -1);
    int[] timers = new int[written.length];
    for (int i = 0; i < timers.length; i++) {
      // With option logasap, a plus stands before the time so far.
      Integer ms = Ints.tryParse(written[i].replace("+", ""));
      if (ms == null) {
        return null;
      }
      timers[i] = ms;
    }
    boolean fits =
        timers.length == 5
            ? words.size() > HTTP_WORDS && words.get(9).length() == 4 && line.contains("\"")
            : timers.length == 3 && words.get(6).length() == 2 && words.get(8).contains("/");
    return fits ? new HaproxyLine(words, timers) : null;
  }

  /** The value of a field that the user has added, such as " server=". Empty if there is none. */
  String extra(String label) {
    int from = extras.indexOf(label) + label.length();
    String value = from < label.length() ? "" : extras.substring(from, extras.indexOf(' ', from));
    return value.startsWith("-") ? "" : value;
  }
}

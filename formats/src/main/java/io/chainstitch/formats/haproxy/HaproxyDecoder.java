package io.chainstitch.formats.haproxy;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.primitives.Longs;
import io.chainstitch.call.Details;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.log.Endpoint;
import io.chainstitch.formats.log.LogDecoder;
import io.chainstitch.formats.log.LogFormat;
import io.chainstitch.text.SafeText;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;

/** A line of HAProxy's log is a call to the proxy, and one from it if it tried a server. */
public final class HaproxyDecoder extends LogDecoder {
  public static final Format FORMAT =
      new LogFormat("haproxy", "\\.\\d{3}] \\S+ \\S+/\\S+ -?\\d+/-?\\d+/", HaproxyDecoder::new);

  private static final Pattern OWN_MESSAGE =
      Pattern.compile(
          "\\[(NOTICE|WARNING|ALERT|DIAG)]|(Proxy|proxy|backend|frontend|(Backup )?Server|(Health|Agent)"
              + " check|Stopping|Pausing|Paused|Enabling|Resuming|Resumed|New worker|Loading) "
              + "|\\S+/\\S+ (changed|administratively) |\\S+ \\[\\S+] \\S+/\\S+: ");
  private static final DateTimeFormatter MINUTE =
      DateTimeFormatter.ofPattern("'['dd/MMM/uuuu:HH:mm:", Locale.ENGLISH);
  private static final Pattern IPV4 = Pattern.compile("\\d++(?:\\.\\d++){3}");
  private static final int MINUTE_CHARS = "[01/May/2024:12:00:".length();
  private static final long QUARTER_HOUR_MS = 900_000;

  private String minute = "";
  private long minuteAsUtcMs;
  private long zoneMs;

  private HaproxyDecoder(CallBuilder call, Outcomes outcomes) {
    super(
        key -> false,
        OWN_MESSAGE,
        "what HAProxy writes with option httplog or tcplog; describe another log-format in a"
            + " mapping FILE.yaml",
        call,
        outcomes);
  }

  @Override
  protected boolean readText(long number, String text) throws InvalidCallException {
    HaproxyLine line = HaproxyLine.parse(text);
    if (line == null) {
      return false;
    }
    long startMs = startMs(line);
    long endMs = startMs + line.totalMs;
    String listener = line.extra(" frontend=");
    Endpoint proxy = listener.isEmpty() ? Endpoint.of(ownHost(line.frontend)) : withPort(listener);

    call.begin(number).requestId(line.extra(" id=")).operation(line.isHttp ? line.request : "TCP");
    leg(text, line, Details.CALLEE)
        .src(withPort(line.client).host)
        .dst(proxy.host)
        .dstPort(proxy.port);
    call.start(startMs, MILLISECONDS).end(endMs, MILLISECONDS);
    setOutcome(line, !line.status.equals("-1"));
    tag("queued_ms", line.queueMs > 0 ? Integer.toString(line.queueMs) : "");
    call.emit();

    // A name in angle brackets is a part of HAProxy. The phases before C reach no server.
    if (!line.server.startsWith("<") && "RQT".indexOf(line.state.charAt(1)) < 0) {
      Endpoint server = server(line);
      long waitedMs = Math.max(0L, line.requestMs) + Math.max(0L, line.queueMs);
      call.beginNextLeg();
      leg(text, line, Details.CALLER).src(proxy.host).dst(server.host);
      call.start(Math.min(endMs, startMs + waitedMs), MILLISECONDS).end(endMs, MILLISECONDS);
      call.dstPort(server.port);
      setOutcome(line, line.replyMs >= 0);
      tag("retries", line.retries.equals("0") ? "" : line.retries.replace("+", ""));
      emitTo(line.backend);
    }
    return true;
  }

  private CallBuilder leg(String text, HaproxyLine line, String seenAt) {
    call.distinguishBy(seenAt, text).details().seenAt(seenAt);
    tag("termination_state", line.state.equals("--") ? "" : line.state);
    return call;
  }

  /**
   * A session that was ended for it has failed, whatever its status, but for a client that left
   * once its reply had begun and for what HAProxy answered itself, such as a redirect or a denial.
   */
  private void setOutcome(HaproxyLine line, boolean wasAnswered) {
    char who = line.state.charAt(0);
    char phase = line.state.charAt(1);
    if (!wasAnswered) {
      call.details().status(line.state.equals("SC") ? "refused" : "no reply").error(true);
      return;
    }
    call.httpStatus(line.status);
    boolean clientLeft = (who == 'C' || who == 'c') && (phase == 'D' || phase == 'L');
    if (who != '-' && who != 'L' && phase != 'R' && !clientLeft) {
      call.details().error(true);
    }
  }

  /** HAProxy always writes the port, and puts no brackets around an IPv6 address before it. */
  private static Endpoint withPort(String address) {
    int colon = address.lastIndexOf(':');
    int port = Endpoint.port(address.substring(colon + 1));
    return colon > 0 && port != 0
        ? new Endpoint(address.substring(0, colon), port)
        : Endpoint.of(address);
  }

  private void tag(String key, String value) {
    if (!value.isEmpty()) {
      call.details().tag(key, value);
    }
  }

  /**
   * Its address if the log has it or it is named so, and else a name for the inventory to place.
   */
  private static Endpoint server(HaproxyLine line) {
    String address = line.extra(" server=");
    if (!address.isEmpty()) {
      return withPort(address);
    }
    Endpoint named = Endpoint.of(line.server);
    boolean isAddress = named.port != 0 || IPV4.matcher(line.server).matches();
    return isAddress ? named : new Endpoint(line.server + "." + line.backend, 0);
  }

  /**
   * The date is in the proxy's own time. Where the line has the epoch's seconds, they show the
   * zone.
   */
  private long startMs(HaproxyLine line) throws InvalidCallException {
    String date = line.date;
    boolean hasMillis = date.length() > MINUTE_CHARS + 6 && date.charAt(MINUTE_CHARS + 2) == '.';
    Long ms =
        hasMillis
            ? Longs.tryParse(date.substring(MINUTE_CHARS, MINUTE_CHARS + 6).replace(".", ""))
            : null;
    if (ms == null || !(date.regionMatches(0, minute, 0, MINUTE_CHARS) || readMinute(date))) {
      throw new InvalidCallException(
          SafeText.quote(date) + " is not a date like [01/May/2024:12:00:00.250]");
    }
    Long epoch = Longs.tryParse(line.extra(" epoch="));
    long asUtcMs = minuteAsUtcMs + ms;
    return epoch == null
        ? asUtcMs - zoneMs
        : asUtcMs - Math.round((asUtcMs - 1e3 * epoch) / QUARTER_HOUR_MS) * QUARTER_HOUR_MS;
  }

  private boolean readMinute(String date) {
    try {
      LocalDateTime local = LocalDateTime.parse(date.substring(0, MINUTE_CHARS), MINUTE);
      minuteAsUtcMs = local.toInstant(ZoneOffset.UTC).toEpochMilli();
      zoneMs = 1_000L * call.settings().timeZone().getRules().getOffset(local).getTotalSeconds();
      minute = date;
      return true;
    } catch (DateTimeException e) {
      return false;
    }
  }
}

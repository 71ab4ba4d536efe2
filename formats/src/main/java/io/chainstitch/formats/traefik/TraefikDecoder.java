package io.chainstitch.formats.traefik;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.Details;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.log.Endpoint;
import io.chainstitch.formats.log.Entries;
import io.chainstitch.formats.log.Entry;
import io.chainstitch.formats.log.LogDecoder;
import io.chainstitch.formats.log.LogFormat;
import java.util.regex.Pattern;

/** A line of Traefik's JSON access log is a call to the proxy, and one from it to a server. */
public final class TraefikDecoder extends LogDecoder {
  public static final Format FORMAT =
      new LogFormat("traefik", "\"(DownstreamStatus|StartUTC)\"\\s*:", TraefikDecoder::new);

  private static final ImmutableSet<String> OWN_KEYS =
      ImmutableSet.of("ClientAddr", "ClientHost", "StartUTC", "Duration", "DownstreamStatus");

  /** Version 3 writes a time and a level, perhaps in colour, and version 2 writes logfmt. */
  private static final Pattern OWN_MESSAGE =
      Pattern.compile("\\S+ (\\e\\[\\d+m)?(TRC|DBG|INF|WRN|ERR|FTL|PNC)\\b|time=\"[^\"]+\" level=");

  /** Traefik's status for a client that left before the reply. */
  private static final String CLIENT_LEFT = "499";

  private final Entries entries = new Entries();

  private TraefikDecoder(CallBuilder call, Outcomes outcomes) {
    super(
        OWN_KEYS::contains,
        OWN_MESSAGE,
        "JSON; start Traefik with --accesslog.format=json",
        call,
        outcomes);
  }

  @Override
  protected boolean readJson(JsonRecord record) throws InvalidCallException {
    Entry entry = entries.of(record);
    Times times = Times.FROM_PROGRAM;
    Exact start = times.time("StartUTC", entry.get("startutc", "startlocal"), MILLISECONDS);
    Exact took = times.duration("Duration", entry.get("duration"), NANOSECONDS);
    // ClientHost is taken from X-Forwarded-For, and so may be no peer of Traefik's.
    String client = entry.get("clientaddr", "clienthost");
    if (start == null || took == null || client.isEmpty()) {
      String field = start == null ? "StartUTC" : took == null ? "Duration" : "ClientAddr";
      throw lacking(
          "the log has no " + field + "; add --accesslog.fields.names." + field + "=keep");
    }
    Exact end = start.plus(took);
    Exact origin = times.duration("OriginDuration", entry.get("originduration"), NANOSECONDS);
    String proxy = ownHost("traefik");

    String request = (entry.get("requestmethod") + " " + entry.get("requestpath")).trim();
    // A shipper may replace the line's other fields, such as its time, so ids leave them out.
    String content = entry.get("requestcount") + request;
    entry.identify(call.begin(record.line()).operation(request), "request_x_request_id");
    call.distinguishBy(Details.CALLEE, content).details().seenAt(Details.CALLEE);
    call.src(client).dst(proxy).start(start).end(end);
    setStatus(entry.get("downstreamstatus"));
    call.emit();

    Endpoint server = Endpoint.of(entry.get("serviceaddr", "serviceurl"));
    if (server.isKnown()) {
      // Middlewares and failed tries come first, so the server's time is the end of the request's.
      call.beginNextLeg().distinguishBy(Details.CALLER, content).details().seenAt(Details.CALLER);
      call.src(proxy).dst(server.host).dstPort(server.port);
      call.start(origin == null ? start : start.max(end.minus(origin))).end(end);
      setStatus(entry.get("originstatus", "downstreamstatus"));
      String retries = entry.get("retryattempts");
      if (!retries.isEmpty() && !retries.equals("0")) {
        call.details().tag("retries", retries);
      }
      String service = entry.get("servicename") + "@";
      emitTo(service.substring(0, service.indexOf('@')));
    }
    return true;
  }

  private void setStatus(String status) {
    call.httpStatus(status.equals("0") ? "no reply" : status);
    if (status.equals("0") || status.equals(CLIENT_LEFT)) {
      call.details().error(true);
    }
  }
}

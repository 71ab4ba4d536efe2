package io.chainstitch.formats.spans;

import static io.chainstitch.formats.spans.Conventions.either;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableMap;
import com.google.common.primitives.Ints;
import io.chainstitch.call.CallValidator;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.join.Span;
import io.chainstitch.join.Span.Kind;
import io.chainstitch.options.ReadOptions.HostBy;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Makes a span of a tracer's fields, the same way for every tracer. What is absent is empty. */
public final class SpanBuilder {
  private static final String NO_HOST = "unknown";
  private static final CharMatcher ZERO = CharMatcher.is('0');
  private static final ImmutableMap<String, Kind> KINDS =
      ImmutableMap.of(
          "", Kind.UNSTATED,
          "unspecified", Kind.UNSTATED,
          "client", Kind.CLIENT,
          "server", Kind.SERVER,
          "internal", Kind.INTERNAL,
          "producer", Kind.MESSAGING,
          "consumer", Kind.MESSAGING);

  private final CallBuilder call;
  private final boolean byInstance;
  private final Conventions conventions = new Conventions();

  private Kind kind = Kind.UNSTATED;
  private String traceId = "";
  private String id = "";
  private String parentId = "";
  private String name = "";
  private String service = "";
  private String instance = "";
  private String peerService = "";
  private String peerAddress = "";
  private boolean peerIsTraced;
  private boolean failed;
  private @Nullable Exact start;
  private @Nullable Exact end;
  private @Nullable Exact duration;

  SpanBuilder(CallBuilder call) {
    this.call = call;
    byInstance = call.settings().hostBy() == HostBy.INSTANCE;
  }

  /** The kind that Zipkin, Jaeger or OpenTelemetry call so. */
  public void kind(String word) {
    kindIfKnown(KINDS.get(word.trim().toLowerCase(Locale.ROOT)));
  }

  /** The kind that a tracer numbers so. */
  public void kind(long number, List<Kind> numbered) {
    kindIfKnown(number >= 0 && number < numbered.size() ? numbered.get((int) number) : null);
  }

  /** A kind that is not known is a dropped detail. */
  public void kindIfKnown(@Nullable Kind known) {
    kind = known == null ? Kind.UNSTATED : known;
    if (known == null) {
      call.details().drop();
    }
  }

  public void traceId(String value) {
    traceId = value;
  }

  public void id(String value) {
    id = value;
  }

  public void parentId(String value) {
    parentId = value;
  }

  public void name(String value) {
    name = value;
  }

  public void ranIn(String serviceName, String instanceAddress) {
    service = serviceName;
    instance = instanceAddress;
  }

  /** The other end, where the tracer has fields for it. Otherwise the tags are asked. */
  public void peer(String serviceName, String address) {
    peerService = serviceName;
    peerAddress = address;
  }

  /** A caller that has spans of its own, and so is named as those are. */
  public void tracedPeer(String serviceName, String instanceAddress) {
    peer(serviceName, instanceAddress);
    peerIsTraced = true;
  }

  public void failed(boolean value) {
    failed = value;
  }

  /** Null and zero are absent. */
  public void start(@Nullable Exact time) {
    start = time == null || time.isZero() ? null : time;
  }

  public void end(@Nullable Exact time) {
    end = time == null || time.isZero() ? null : time;
  }

  public void duration(@Nullable Exact length) {
    duration = length;
  }

  public void tag(String key, String value) {
    call.details().tag(key, value);
    conventions.note(key, value);
  }

  /** A message with a key in field 1 and a text in field 2. */
  public void tag(FieldCursor pair) {
    tag(pair, call.details(), conventions);
  }

  /** Adds tags that say nothing of this span. One whose key is taken gets the prefix. */
  public void addTags(DetailsBuilder others, String prefix) {
    call.details().addTags(others.build(), prefix);
    for (int left = others.dropped(); left > 0; left--) {
      call.details().drop();
    }
  }

  /** Adds such a pair to other details than a span's. */
  public static void tag(FieldCursor pair, DetailsBuilder details) {
    tag(pair, details, null);
  }

  private static void tag(
      FieldCursor pair, DetailsBuilder details, @Nullable Conventions conventions) {
    int keyFrom = 0;
    int keyTo = 0;
    int valueFrom = 0;
    int valueTo = 0;
    while (pair.next()) {
      if (pair.field() == 1) {
        keyFrom = pair.from();
        keyTo = pair.to();
      } else if (pair.field() == 2) {
        valueFrom = pair.from();
        valueTo = pair.to();
      }
    }
    details.tag(pair.array(), keyFrom, keyTo, valueFrom, valueTo);
    if (conventions != null) {
      conventions.note(pair.array(), keyFrom, keyTo, valueFrom, valueTo);
    }
  }

  void begin(long line) {
    call.begin(line);
    conventions.clear();
    kind = Kind.UNSTATED;
    traceId = "";
    id = "";
    parentId = "";
    name = "";
    ranIn("", "");
    peer("", "");
    peerIsTraced = false;
    failed = false;
    start = null;
    end = null;
    duration = null;
  }

  Span build() throws InvalidCallException {
    if (traceId.isEmpty() || id.isEmpty()) {
      throw new InvalidCallException("the span has no " + (id.isEmpty() ? "id" : "trace id"));
    }
    if (Math.max(traceId.length(), parentId.length()) > CallValidator.MAX_TEXT_BYTES) {
      throw new InvalidCallException("the id of the span's trace or parent is over 256 bytes long");
    }
    if (start == null) {
      throw new InvalidCallException("the span has no start time");
    }
    Exact last = end != null ? end : duration != null ? start.plus(duration) : start;
    if (last.isBefore(start)) {
      throw new InvalidCallException("the span ends before it starts");
    }
    boolean isClient = kind == Kind.CLIENT;
    String host = hostOf(service, instance);
    String otherService = either(peerService, conventions.peerService());
    String peer = peerIsTraced ? hostOf(peerService, peerAddress) : untracedPeer(otherService);
    call.id(id).src(isClient ? host : peer).dst(isClient ? peer : host).start(start).end(last);
    String httpStatus = conventions.httpStatus();
    Integer code = Ints.tryParse(httpStatus);
    call.details()
        .operation(conventions.operation(name))
        .status(httpStatus.isEmpty() ? conventions.rpcStatus() : httpStatus)
        .error(failed || conventions.failed() || (code != null && code / 100 == 5))
        .srcService(isClient ? service : otherService)
        .dstService(isClient ? otherService : service)
        .traceId(traceId)
        .seenAt(isClient ? Details.CALLER : Details.CALLEE);
    return new Span(kind, key(traceId), either(key(id), "0"), key(parentId), service, call.build());
  }

  private String hostOf(String serviceName, String address) {
    return either(
        byInstance ? either(address, serviceName) : either(serviceName, address), NO_HOST);
  }

  private String untracedPeer(String otherService) {
    String tagged = kind == Kind.CLIENT ? conventions.callee(byInstance) : conventions.caller();
    String address = Conventions.address(either(peerAddress, tagged), false);
    return either(either(address, otherService), NO_HOST);
  }

  /** Some tracers leave out an id's leading zeros, and some write zeros for no parent. */
  private static String key(String id) {
    return ZERO.trimLeadingFrom(id).toLowerCase(Locale.ROOT);
  }
}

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
import io.chainstitch.formats.text.Text;
import io.chainstitch.join.Span;
import io.chainstitch.join.Span.Kind;
import io.chainstitch.options.ReadOptions.HostBy;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Makes one span of a tracer's fields, the same way for every tracer. What is absent is empty. */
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
  private final Conventions tags;

  private Kind kind = Kind.UNSTATED;
  private String traceId = "";
  private String id = "";
  private String parentId = "";
  private String name = "";
  private String service = "";
  private String instance = "";
  private String ownPort = "";
  private String peerService = "";
  private String peerAddress = "";
  private String peerPort = "";
  private boolean peerIsTraced;
  private boolean failed;
  private @Nullable Exact start;
  private @Nullable Exact end;

  SpanBuilder(CallBuilder call) {
    this.call = call;
    byInstance = call.settings().hostBy() == HostBy.INSTANCE;
    tags = new Conventions(call.details());
  }

  public SpanBuilder ids(String trace, String own, String parent) {
    traceId = trace;
    id = own;
    parentId = parent;
    return this;
  }

  public SpanBuilder name(String value) {
    name = value;
    return this;
  }

  /** By the word that tracers share, or by this tracer's number. */
  public SpanBuilder kind(String written, List<Kind> numbered) {
    Integer number = Ints.tryParse(Text.wholeCode(written));
    return kindIfKnown(
        number != null && number >= 0 && number < numbered.size()
            ? numbered.get(number)
            : KINDS.get(written.trim().toLowerCase(Locale.ROOT)));
  }

  /** A kind that is not known is a dropped detail. */
  public SpanBuilder kindIfKnown(@Nullable Kind known) {
    kind = known == null ? Kind.UNSTATED : known;
    if (known == null) {
      call.details().drop();
    }
    return this;
  }

  public SpanBuilder ranIn(String serviceName, String instanceAddress) {
    service = serviceName;
    instance = instanceAddress;
    return this;
  }

  /** The other end, where the tracer has fields for it. Otherwise the tags are asked. */
  public SpanBuilder peer(String serviceName, String address) {
    peerService = serviceName;
    peerAddress = address;
    return this;
  }

  /** A caller that has spans of its own, and so is named as those are. */
  public void tracedPeer(String serviceName, String instanceAddress) {
    peer(serviceName, instanceAddress).peerIsTraced = true;
  }

  public void ports(String own, String peer) {
    ownPort = own;
    peerPort = peer;
  }

  public void failed(boolean value) {
    failed = value;
  }

  /** A time that is null or zero is absent. */
  public SpanBuilder between(@Nullable Exact from, @Nullable Exact to) {
    start = from == null || from.isZero() ? null : from;
    end = to == null || to.isZero() ? null : to;
    return this;
  }

  public SpanBuilder lasting(@Nullable Exact from, @Nullable Exact duration) {
    return between(from, from == null || duration == null ? null : from.plus(duration));
  }

  public Conventions tags() {
    return tags;
  }

  /** Adds tags that say nothing of this span. One whose key is taken gets the prefix. */
  public void addTags(Message holder, Message.Field field, String prefix) {
    DetailsBuilder others = Details.builder();
    holder.readTags(field, new Conventions(others));
    call.details().addTags(others.build(), prefix);
    for (int left = others.dropped(); left > 0; left--) {
      call.details().drop();
    }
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
    if (end != null && end.isBefore(start)) {
      throw new InvalidCallException("the span ends before it starts");
    }
    boolean isClient = kind == Kind.CLIENT;
    String host = hostOf(service, instance);
    String otherService = either(peerService, tags.peerService());
    String peer = peerIsTraced ? hostOf(peerService, peerAddress) : untracedPeer(otherService);
    call.id(id).src(isClient ? host : peer).dst(isClient ? peer : host);
    call.start(start).end(end == null ? start : end);
    if (isClient || kind == Kind.SERVER) {
      call.dstPort(isClient ? tags.calleePort(peerPort, peer) : tags.ownPort(ownPort));
    }
    tags.describe(name, call);
    call.details()
        .status(tags.status())
        .error(failed || tags.failed())
        .srcService(isClient ? service : otherService)
        .dstService(isClient ? otherService : service)
        .traceId(traceId)
        .seenAt(isClient ? Details.CALLER : Details.CALLEE);
    return new Span(kind, key(traceId), either(key(id), "0"), key(parentId), service, call.build());
  }

  private String untracedPeer(String otherService) {
    String tagged = kind == Kind.CLIENT ? tags.callee(byInstance) : tags.caller();
    return either(either(Conventions.address(either(peerAddress, tagged)), otherService), NO_HOST);
  }

  private String hostOf(String serviceName, String address) {
    return either(
        byInstance ? either(address, serviceName) : either(serviceName, address), NO_HOST);
  }

  /** Some tracers leave out an id's leading zeros, and some write zeros for no parent. */
  private static String key(String id) {
    return ZERO.trimLeadingFrom(id).toLowerCase(Locale.ROOT);
  }
}

package io.chainstitch.join;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.CallValidator;
import io.chainstitch.call.Details;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A span of any tracer: its place in its trace, and the call that it is when it stays alone. */
public final class Span {
  /** What a span stands for. State holds the ordinals, so new kinds go last. */
  public enum Kind {
    CLIENT,
    SERVER,
    /** Work inside a service. */
    INTERNAL,
    /** A producer or a consumer. */
    MESSAGING,
    /** The tracer did not say, so only its parent can tell whether it is a request. */
    UNSTATED
  }

  private static final Kind[] KINDS = Kind.values();

  /** Ends the id of the request that led to a client span, which may be a call itself. */
  private static final String INBOUND = "-in";

  private static final int PLACED = 1;
  private static final int CLOSED = 2;
  private static final int STAND_IN = 4;

  final Kind kind;
  final String traceId;
  final String id;
  final String parentId;
  final String service;
  private final Call call;
  private final int progress;

  /**
   * @param parentId empty for a root
   * @param call from the span's host to its peer for a client span, and otherwise the other way
   */
  public Span(Kind kind, String traceId, String id, String parentId, String service, Call call) {
    this(kind, traceId, id, parentId, service, call, 0);
  }

  private Span(
      Kind kind,
      String traceId,
      String id,
      String parentId,
      String service,
      Call call,
      int progress) {
    this.kind = kind;
    this.traceId = traceId;
    this.id = id;
    this.parentId = parentId;
    this.service = service;
    this.call = call;
    this.progress = progress;
  }

  /**
   * Tells the kind of each span that states none and has its parent among these. That needs no
   * bound on time, so it also works under a parent that is overlong, or that ended long before.
   */
  public static List<Span> withKindsFromParents(List<Span> spans) {
    if (spans.stream().noneMatch(span -> span.kind == Kind.UNSTATED)) {
      return spans;
    }
    Map<String, Span> byId = new HashMap<>();
    for (Span span : spans) {
      // A client's id may be its server's too, and that one may be elsewhere.
      if (span.kind != Kind.CLIENT) {
        byId.put(span.traceId + ' ' + span.id, span);
      }
    }
    List<Span> told = new ArrayList<>(spans.size());
    for (Span span : spans) {
      Span parent =
          span.kind == Kind.UNSTATED ? byId.get(span.traceId + ' ' + span.parentId) : null;
      told.add(parent == null || parent == span ? span : span.under(parent));
    }
    return told;
  }

  public static Span read(ByteReader in) {
    Kind kind = KINDS[in.readByte()];
    int progress = in.readByte();
    return new Span(
        kind,
        in.readString(),
        in.readString(),
        in.readString(),
        in.readString(),
        Call.read(in),
        progress);
  }

  @SuppressWarnings("EnumOrdinal")
  public void writeTo(ByteWriter out) {
    out.writeByte(kind.ordinal()).writeByte(progress);
    out.writeString(traceId).writeString(id).writeString(parentId).writeString(service);
    call.writeTo(out);
  }

  /** The span's times and details. It counts as a call only if {@link #isCallAlone}. */
  public Call call() {
    return call;
  }

  /** Whether this is a request, when neither its parent nor a child is known. */
  public boolean isCallAlone() {
    return kind == Kind.INTERNAL ? parentId.isEmpty() : kind != Kind.MESSAGING;
  }

  /** This span without its details. It keeps its place in the trace until the whole one comes. */
  public Span standIn() {
    return new Span(kind, traceId, id, parentId, service, call.withDetails(Details.NONE), STAND_IN);
  }

  @Override
  public String toString() {
    return kind + " " + call;
  }

  /** Where the span ran. */
  String host() {
    return kind == Kind.CLIENT ? call.srcIp() : call.dstIp();
  }

  /** The request that this span served for its parent, timed by this span. */
  Call servedFor(Span parent) {
    boolean hasRoom = call.idBytes().length + INBOUND.length() <= CallValidator.MAX_TEXT_BYTES;
    String callId = kind == Kind.CLIENT && hasRoom ? call.id() + INBOUND : call.id();
    return BothEnds.between(callId, parent.host(), host(), call)
        .withDetails(
            call.details().toBuilder()
                .srcService(parent.service)
                .dstService(service)
                .dstPort(kind == Kind.CLIENT ? 0 : call.details().dstPort())
                .seenAt(Details.CALLEE));
  }

  /** Whether its part as a child is over: the request that it served, if any, has been given. */
  boolean isPlaced() {
    return (progress & PLACED) != 0;
  }

  /** Whether its part as a parent is over: no more children can come. */
  boolean isClosed() {
    return (progress & CLOSED) != 0;
  }

  boolean isStandIn() {
    return (progress & STAND_IN) != 0;
  }

  /** Of the copies of one span, the one to keep comes first. */
  static int compareCopies(Span a, Span b) {
    int order = Boolean.compare(a.isStandIn(), b.isStandIn());
    order = order != 0 ? order : Integer.compare(b.progress, a.progress);
    return order != 0 ? order : Call.LIST_ORDER.compare(a.call, b.call);
  }

  /** This span for a later step. It sheds its details once no call can need them. */
  Span advanced(boolean placed, boolean closed) {
    boolean sheds = placed && !isPlaced() && kind != Kind.CLIENT;
    Call kept = sheds ? call.withDetails(Details.NONE) : call;
    int now = progress | (placed ? PLACED : 0) | (closed ? CLOSED : 0);
    return new Span(kind, traceId, id, parentId, service, kept, now);
  }

  private Span under(Span parent) {
    return service.equals(parent.service)
        ? new Span(Kind.INTERNAL, traceId, id, parentId, service, call)
        : new Span(Kind.SERVER, traceId, id, parentId, service, servedFor(parent));
  }
}

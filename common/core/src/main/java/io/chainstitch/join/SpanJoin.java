package io.chainstitch.join;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.join.Span.Kind;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes one call of each request in a trace.
 *
 * <p>A span is timed by its reach. With W the skew allowed, a child finds its parent P if it is
 * timed from {@code P.time - W} to {@code P.end + W}. So a span's parent is <em>known</em> once the
 * limit is W past its own time, and a span is <em>closed</em> once the limit is W past its end and
 * its children's parents are known. A client span's children wait for it to close, because only an
 * only child is merged with it.
 */
public final class SpanJoin implements Join<Span> {
  private static final long serialVersionUID = 1L;

  /** More spans than this under one id are no retries, and searching them all would be slow. */
  private static final int MOST_WITH_ONE_ID = 16;

  private static final Comparator<Node> ORDER =
      Comparator.<Node>comparingLong(node -> node.timeMs)
          .thenComparing(node -> node.span.id)
          .thenComparing(node -> node.span.kind)
          .thenComparing(node -> node.span.service)
          .thenComparing(node -> node.span.parentId)
          .thenComparingLong(node -> node.span.call().endMs())
          .thenComparing(node -> node.span.host());

  private static final Comparator<Node> BEST_COPY_FIRST =
      ORDER.thenComparing(node -> node.span, Span::compareCopies);

  private final Rule rule;
  private final long skewMs;

  public SpanJoin(Rule rule, long skewMs) {
    this.rule = rule;
    this.skewMs = skewMs;
  }

  /** For a parent that is timed later, for its end, and for its last child's parent to be known. */
  @Override
  public long longestWaitMs() {
    return rule.longestReachMs() + 3 * skewMs + 1;
  }

  @Override
  public int groupHash(Span span) {
    return span.traceId.hashCode();
  }

  @Override
  public long timeMs(Span span) {
    return rule.reachMs(span.call());
  }

  /** Until the limit has passed this, a span's {@link Span#standIn} serves as well as the span. */
  public long neededWholeMs(Span span) {
    return timeMs(span) + skewMs;
  }

  @Override
  public void write(Span span, ByteWriter out) {
    span.writeTo(out);
  }

  @Override
  public Span read(ByteReader in) {
    return Span.read(in);
  }

  @Override
  public List<Span> settle(List<Span> spans, long limitMs, Output out) {
    Map<String, List<Node>> traces = new LinkedHashMap<>();
    for (Span span : spans) {
      traces
          .computeIfAbsent(span.traceId, unused -> new ArrayList<>())
          .add(new Node(span, timeMs(span)));
    }
    List<Span> held = new ArrayList<>();
    for (List<Node> all : traces.values()) {
      List<Node> trace = distinct(all);
      findParents(trace, limitMs);
      for (Node node : trace) {
        boolean closed = isClosed(node, limitMs);
        if (closed && !node.span.isClosed() && node.isClient() && node.children == 0) {
          out.accept(node.span.call());
        }
        boolean placed = node.span.isPlaced() || place(node, limitMs, out);
        if (!closed || !placed) {
          held.add(node.span.advanced(placed, closed));
        }
      }
    }
    return held;
  }

  /** In order, without the spans that were delivered again. */
  private static List<Node> distinct(List<Node> nodes) {
    nodes.sort(BEST_COPY_FIRST);
    List<Node> distinct = new ArrayList<>(nodes.size());
    for (Node node : nodes) {
      if (distinct.isEmpty() || ORDER.compare(node, distinct.get(distinct.size() - 1)) != 0) {
        distinct.add(node);
      }
    }
    return distinct;
  }

  private void findParents(List<Node> trace, long limitMs) {
    Map<String, List<Node>> byId = new HashMap<>();
    for (Node node : trace) {
      List<Node> same = byId.computeIfAbsent(node.span.id, unused -> new ArrayList<>(2));
      if (same.size() < MOST_WITH_ONE_ID) {
        same.add(node);
      }
    }
    for (Node node : trace) {
      Node parent = node.span.isPlaced() ? null : parentOf(node, byId);
      if (parent != null) {
        node.parent = parent;
        parent.children++;
        parent.awaitsChild |= !isParentKnown(node, limitMs);
      }
    }
  }

  /**
   * Zipkin's server span may share its client's id. The client is then its parent, and spans that
   * name that id are under the server.
   */
  private @Nullable Node parentOf(Node child, Map<String, List<Node>> byId) {
    Node parent =
        child.span.kind == Kind.SERVER ? first(byId.get(child.span.id), true, child) : null;
    if (parent == null) {
      parent = first(byId.get(child.span.parentId), false, child);
    }
    return parent != null ? parent : first(byId.get(child.span.parentId), true, child);
  }

  private @Nullable Node first(@Nullable List<Node> candidates, boolean client, Node child) {
    for (int i = 0; candidates != null && i < candidates.size(); i++) {
      Node parent = candidates.get(i);
      if (parent != child
          && !parent.span.isClosed()
          && parent.isClient() == client
          && parent.timeMs - skewMs <= child.timeMs
          && child.timeMs <= parent.span.call().endMs() + skewMs) {
        return parent;
      }
    }
    return null;
  }

  private boolean isParentKnown(Node node, long limitMs) {
    return node.timeMs + skewMs < limitMs && !node.span.isStandIn();
  }

  private boolean isClosed(Node node, long limitMs) {
    return node.span.isClosed()
        || (node.span.call().endMs() + skewMs < limitMs
            && !node.awaitsChild
            && !node.span.isStandIn());
  }

  /** Gives the request that the span served, if there is one. False if that must wait. */
  private boolean place(Node node, long limitMs, Output out) {
    Span span = node.span;
    Node parent = node.parent;
    if (!isParentKnown(node, limitMs)
        || (parent != null && parent.isClient() && !isClosed(parent, limitMs))) {
      return false;
    }
    if (parent == null) {
      if (!node.isClient() && span.isCallAlone()) {
        out.accept(span.call());
      }
    } else if (span.kind == Kind.SERVER
        || (span.kind != Kind.MESSAGING && !span.service.equals(parent.span.service))) {
      Call served = span.servedFor(parent.span);
      boolean isPair = parent.isClient() && parent.children == 1;
      out.accept(isPair ? BothEnds.merge(served, parent.span.call(), served, out) : served);
    }
    return true;
  }

  /** A span during one step. */
  private static final class Node {
    final Span span;
    final long timeMs;
    @Nullable Node parent;
    int children;
    boolean awaitsChild;

    Node(Span span, long timeMs) {
      this.span = span;
      this.timeMs = timeMs;
    }

    boolean isClient() {
      return span.kind == Kind.CLIENT;
    }
  }
}

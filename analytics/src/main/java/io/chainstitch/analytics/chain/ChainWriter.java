package io.chainstitch.analytics.chain;

import io.chainstitch.call.Call;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.ChainWire.Rival;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Turns a whole tree of links into messages. A hop's end is taken to be its start plus its latency,
 * so that a reader can work out every figure from the message.
 */
final class ChainWriter {
  /** Even as JSON, a part of this size fits into Kafka's default limit of 1 MB. */
  static final int MAX_PART_BYTES = 900_000;

  /** The field names and the numbers of a hop in JSON, at their longest. */
  private static final int HOP_FRAME_BYTES = 210;

  private static final int RIVAL_FRAME_BYTES = 45;
  private static final int ESCAPE_BYTES = "\\u0000".length();
  private static final Comparator<Link> IN_LIST_ORDER =
      (a, b) -> Call.LIST_ORDER.compare(a.call, b.call);
  private static final Comparator<Visit> LAST_TO_END_FIRST =
      (a, b) -> Long.compare(endMs(b.link.call), endMs(a.link.call));

  private ChainWriter() {}

  private static final class Visit {
    final Link link;
    final int depth;
    boolean critical;

    Visit(Link link, int depth) {
      this.link = link;
      this.depth = depth;
    }
  }

  static void write(Link root, List<Link> links, Consumer<Chain> out) {
    Chain.Builder chain =
        Chain.newBuilder()
            .setRootId(root.call.id())
            .setStartAtMs(root.call.startMs())
            .setTotalMs(root.call.latencyMs())
            .setHopCount(links.size());
    for (Link link : links) {
      if (link.overlong && chain.getFlagsCount() == 0) {
        chain.addFlags(Chain.Flag.OVERLONG);
      }
    }
    if (root.headless) {
      chain.addFlags(Chain.Flag.HEADLESS);
    }
    if (root.own) {
      chain.addFlags(Chain.Flag.OWN);
    }
    int roomBytes = MAX_PART_BYTES;
    List<Visit> visits = visits(root, links.size());
    for (Visit visit : visits) {
      Hop hop = hop(visit);
      int sizeBytes = mostJsonBytes(hop) + visit.link.call.details().mostJsonBytes();
      if (sizeBytes > roomBytes) {
        if (chain.getPart() == 0) {
          chain.addFlags(Chain.Flag.TRUNCATED);
          visits.stream()
              .map(any -> any.link.call.details().traceId())
              .filter(id -> !id.isEmpty())
              .findFirst()
              .ifPresent(chain::setTraceId);
        }
        out.accept(chain.build());
        chain.clearHops().setPart(chain.getPart() + 1);
        roomBytes = MAX_PART_BYTES;
      }
      chain.addHops(hop);
      roomBytes -= sizeBytes;
    }
    out.accept(chain.build());
  }

  /** Depth first, with a stack of its own because a chain can be of any depth. */
  private static List<Visit> visits(Link root, int count) {
    List<Visit> visits = new ArrayList<>(count);
    Deque<Visit> stack = new ArrayDeque<>();
    stack.push(new Visit(root, 0));
    stack.element().critical = true;
    List<Visit> children = new ArrayList<>();
    while (!stack.isEmpty()) {
      Visit visit = stack.pop();
      visit.link.below.sort(IN_LIST_ORDER);
      visits.add(visit);
      children.clear();
      for (Link child : visit.link.below) {
        children.add(new Visit(child, visit.depth + 1));
      }
      for (int at = children.size() - 1; at >= 0; at--) {
        stack.push(children.get(at));
      }
      if (visit.critical) {
        markCritical(children);
      }
    }
    return visits;
  }

  /** A call waited for the child that ended last; before that one began, for the last before it. */
  private static void markCritical(List<Visit> children) {
    children.sort(LAST_TO_END_FIRST);
    long untilMs = Long.MAX_VALUE;
    for (Visit child : children) {
      if (endMs(child.link.call) <= untilMs) {
        child.critical = true;
        untilMs = child.link.call.startMs();
      }
    }
  }

  private static Hop hop(Visit visit) {
    Link link = visit.link;
    return link.call
        .details()
        .copyTo(Hop.newBuilder())
        .setId(link.call.id())
        .setParentId(link.above == null ? "" : link.above.call.id())
        .setConfidence((double) link.confidence / Link.CERTAIN)
        .setSrcIp(link.call.srcIp())
        .setDstIp(link.call.dstIp())
        .setStartAtMs(link.call.startMs())
        .setLatencyMsec(link.call.latencyMs())
        .setSelfMs(selfMs(link))
        .setDepth(visit.depth)
        .setCritical(visit.critical)
        .addAllRivals(link.rivals)
        .build();
  }

  /** The children are in order of start. With skew they may stick out at either end. */
  private static long selfMs(Link link) {
    long selfMs = link.call.latencyMs();
    long coveredUntilMs = link.call.startMs();
    for (Link child : link.below) {
      long fromMs = Math.max(coveredUntilMs, child.call.startMs());
      long toMs = Math.min(endMs(link.call), endMs(child.call));
      if (toMs > fromMs) {
        selfMs -= toMs - fromMs;
        coveredUntilMs = toMs;
      }
    }
    return selfMs;
  }

  private static long endMs(Call call) {
    return call.startMs() + call.latencyMs();
  }

  private static int mostJsonBytes(Hop hop) {
    int rivalsBytes = 0;
    for (Rival rival : hop.getRivalsList()) {
      rivalsBytes += RIVAL_FRAME_BYTES + mostJsonBytes(rival.getId());
    }
    return HOP_FRAME_BYTES
        + rivalsBytes
        + mostJsonBytes(hop.getId())
        + mostJsonBytes(hop.getParentId())
        + mostJsonBytes(hop.getSrcIp())
        + mostJsonBytes(hop.getDstIp());
  }

  private static int mostJsonBytes(String text) {
    int size = 0;
    for (int at = 0; at < text.length(); at++) {
      char unit = text.charAt(at);
      size += unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\' ? 1 : ESCAPE_BYTES;
    }
    return size;
  }
}

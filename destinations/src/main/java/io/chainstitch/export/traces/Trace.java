package io.chainstitch.export.traces;

import com.google.common.hash.Hashing;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.export.api.CallKeys;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A chain, or one part of a cut chain, as spans. Every id follows from that message alone, so the
 * parts meet in one trace whoever sends them, and however often.
 */
final class Trace {
  private static final Pattern VALID_ID =
      Pattern.compile(
          "(?![0-]*$)(?:\\p{XDigit}{16}|\\p{XDigit}{32}"
              + "|\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12})");

  private final Chain chain;
  private final boolean cut;

  private Trace(Chain chain) {
    this.chain = chain;
    cut = chain.getFlagsList().contains(Chain.Flag.TRUNCATED);
  }

  static List<HopSpan> spansOf(Chain chain) {
    return chain.getHopsCount() == 0 ? new ArrayList<>() : new Trace(chain).spans();
  }

  private List<HopSpan> spans() {
    long[] ids = CallKeys.of(chain);
    String traceId = traceId(ids[0]);
    if (cut) {
      renameLastPath(ids);
    }
    List<HopSpan> spans = new ArrayList<>(ids.length);
    Map<Integer, HopSpan> lastAtDepth = new HashMap<>();
    for (int at = 0; at < ids.length; at++) {
      Hop hop = chain.getHops(at);
      HopSpan above = lastAtDepth.get(hop.getDepth() - 1);
      long parentId = above == null ? 0 : above.id;
      if (above == null && hop.getDepth() > 0) {
        parentId = idAcrossParts(hop.getParentId(), hop.getDepth() - 1);
      }
      spans.add(
          new HopSpan(chain, hop, above == null ? null : above.hop, traceId, ids[at], parentId));
      lastAtDepth.put(hop.getDepth(), spans.get(at));
    }
    return spans;
  }

  /** Only the last hop of a part and its ancestors can have children in a later part. */
  private void renameLastPath(long[] ids) {
    int below = Integer.MAX_VALUE;
    for (int at = ids.length - 1; at >= 0; at--) {
      Hop hop = chain.getHops(at);
      if (hop.getDepth() < below) {
        below = hop.getDepth();
        ids[at] = idAcrossParts(hop.getId(), below);
      }
    }
  }

  /** Made of all that a later part knows of a parent. */
  private long idAcrossParts(String callId, int depth) {
    return CallKeys.hash(sharedByParts().writeString(callId).writeVarLong(depth)) | 1;
  }

  private ByteWriter sharedByParts() {
    return new ByteWriter()
        .writeString(chain.getRootId())
        .writeVarLong(chain.getStartAtMs())
        .writeVarLong(chain.getTotalMs())
        .writeVarLong(chain.getHopCount());
  }

  private String traceId(long rootKey) {
    String given =
        cut
            ? chain.getTraceId()
            : chain.getHopsList().stream()
                .filter(hop -> !hop.getTraceId().isEmpty())
                // The first, but one from a tracing header before any request id.
                .min(Comparator.comparing(Hop::getTraceIdIsRequestId))
                .map(Hop::getTraceId)
                .orElse("");
    if (VALID_ID.matcher(given).matches()) {
      return given.replace("-", "").toLowerCase(Locale.ROOT);
    }
    ByteWriter identity = cut ? sharedByParts() : new ByteWriter().writeVarLong(rootKey);
    return Hashing.murmur3_128().hashBytes(identity.toByteArray()).toString();
  }
}

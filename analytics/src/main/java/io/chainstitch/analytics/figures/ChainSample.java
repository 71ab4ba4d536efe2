package io.chainstitch.analytics.figures;

import com.google.common.hash.Hashing;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Some of the chains of one window, without their tags: those with the least hashes that fit into a
 * fixed size. So every chain has the same chance, and the sample is the same in every replay.
 */
public final class ChainSample implements Aggregate {
  private static final int MAX_BYTES = 128_000;
  private static final int MAX_CHAIN_BYTES = MAX_BYTES / 4;

  private final NavigableMap<Long, byte[]> chainsByHash = new TreeMap<>();
  private int bytes;

  /** The least hash that did not fit. A later, smaller chain must not slip in behind it. */
  private long limitHash = Long.MAX_VALUE;

  /** The chains of a sample that has closed. */
  public static List<Chain> read(Partial closed) {
    ChainSample sample = new ChainSample();
    sample.merge(closed.content());
    return sample.chainsByHash.values().stream()
        .map(chain -> ByteReader.parse(Chain.parser(), chain))
        .collect(Collectors.toList());
  }

  void offer(Chain chain) {
    long hash = hashOf(chain.getHops(0));
    if (hash < limitHash) {
      Chain.Builder bare = chain.toBuilder();
      bare.getHopsBuilderList().forEach(Hop.Builder::clearTags);
      byte[] encoded = bare.build().toByteArray();
      if (encoded.length <= MAX_CHAIN_BYTES) {
        keep(hash, encoded);
      }
    }
  }

  @Override
  public void merge(ByteReader in) {
    limitHash = Math.min(limitHash, in.readSignedVarLong());
    trim();
    while (in.hasMore()) {
      keep(in.readSignedVarLong(), in.readBytes());
    }
  }

  @Override
  public void writeTo(ByteWriter out) {
    out.writeSignedVarLong(limitHash);
    chainsByHash.forEach((hash, chain) -> out.writeSignedVarLong(hash).writeBytes(chain));
  }

  @Override
  public void close(Slot slot, Consumer<Figure> figures, Consumer<Partial> partials) {
    partials.accept(Partial.of(slot, this));
  }

  private void keep(long hash, byte[] chain) {
    if (chainsByHash.putIfAbsent(hash, chain) == null) {
      bytes += chain.length;
      trim();
    }
  }

  private void trim() {
    while (!chainsByHash.isEmpty() && (bytes > MAX_BYTES || chainsByHash.lastKey() >= limitHash)) {
      Map.Entry<Long, byte[]> last = chainsByHash.pollLastEntry();
      limitHash = Math.min(limitHash, last.getKey());
      bytes -= last.getValue().length;
    }
  }

  private static long hashOf(Hop root) {
    return Hashing.murmur3_128()
        .newHasher()
        .putUnencodedChars(root.getId())
        .putInt(root.getSrcIp().hashCode())
        .putInt(root.getDstIp().hashCode())
        .putLong(root.getStartAtMs())
        .putLong(root.getLatencyMsec())
        .hash()
        .asLong();
  }
}

package io.chainstitch.page;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import io.chainstitch.call.Outcome;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;

/**
 * The chains of the page: the slowest, the failed and a sample, and the worst case of each host,
 * each link and each stretch of time, so that whatever looks slow elsewhere on the page has a chain
 * to show.
 */
final class ChainPicks {
  static final int SLOWEST = 500;
  static final int SAMPLED = 1_000;

  private static final int FAILED = 300;
  private static final int HOSTS = 1_500;
  private static final int LINKS = 2_000;
  private static final int STRETCHES = 240;

  /** The first so many chains bring along as many of those that hold their hops' rivals. */
  private static final int WITH_RIVALS = 500;

  /** Up to here every chain is held, so that a small input's page finds any id. */
  private static final long SMALL_INPUT_BYTES = 8_000_000;

  private record Timed(long totalMs, long fingerprint, ByteString chain) {}

  private final Leaders<Long> slowest = new Leaders<>(SLOWEST);
  private final Leaders<Long> failed = new Leaders<>(FAILED);
  private final Leaders<Long> sample = new Leaders<>(SAMPLED);
  private final Leaders<String> mostSelfTimeAtHost = new Leaders<>(HOSTS);
  private final Leaders<PageSubject> slowestOnLink = new Leaders<>(LINKS);
  private final Timeline<Timed> slowestInStretch =
      new Timeline<>(
          1_000,
          STRETCHES,
          BinaryOperator.maxBy(
              Comparator.comparingLong(Timed::totalMs).thenComparingLong(Timed::fingerprint)));
  private final Set<ByteString> smallInput =
      new TreeSet<>(ByteString.unsignedLexicographicalComparator());
  private final Set<ByteString> pinned =
      new TreeSet<>(ByteString.unsignedLexicographicalComparator());
  private long inputBytes;

  /** Keeps a chain that the page points to. */
  void pin(Chain chain) {
    pinned.add(ChainExcerpt.of(chain).toByteString());
  }

  void add(Chain chain, ByteString whole) {
    Chain excerpt = ChainExcerpt.of(chain);
    ByteString bytes = excerpt.equals(chain) ? whole : excerpt.toByteString();
    long fingerprint =
        Hashing.farmHashFingerprint64().hashBytes(bytes.asReadOnlyByteBuffer()).asLong();
    if (!chain.getFlagsList().contains(Chain.Flag.OWN)) {
      slowest.offer(fingerprint, chain.getTotalMs(), bytes);
      slowestInStretch.add(chain.getStartAtMs(), new Timed(chain.getTotalMs(), fingerprint, bytes));
    }
    // Ranking by a hash gives every chain the same chance, and the same sample every time.
    sample.offer(fingerprint, fingerprint, bytes);
    for (Hop hop : excerpt.getHopsList()) {
      if (Outcome.hasFailed(hop)) {
        failed.offer(fingerprint, chain.getTotalMs(), bytes);
      }
      mostSelfTimeAtHost.offer(hop.getDstIp(), hop.getSelfMs(), bytes);
      slowestOnLink.offer(
          PageSubject.link(hop.getSrcIp(), hop.getDstIp()), hop.getLatencyMsec(), bytes);
    }
    inputBytes += bytes.size();
    if (inputBytes <= SMALL_INPUT_BYTES) {
      smallInput.add(bytes);
    } else {
      smallInput.clear();
    }
  }

  /** It comes last, since a small input takes the room that the other sections have left. */
  void writeTo(PageData data, Diagnoses.Chains all) throws IOException {
    List<List<ByteString>> picks =
        List.of(
            List.copyOf(pinned),
            slowest.values(),
            failed.values(),
            mostSelfTimeAtHost.values(),
            slowestOnLink.values(),
            slowestInStretch.values().stream().map(Timed::chain).toList(),
            sample.values());
    Set<ByteString> picked = inTurns(picks);
    Set<ByteString> wanted = new LinkedHashSet<>(picked.stream().limit(WITH_RIVALS).toList());
    if (smallInput.isEmpty()) {
      wanted.addAll(rivalsOf(wanted, all));
    }
    wanted.addAll(picked);
    wanted.addAll(smallInput);
    data.rows(
        Section.CHAINS,
        Section.CHAINS.maxBytes + (smallInput.isEmpty() ? 0 : data.spareBytes()),
        wanted,
        (bytes, json) -> ChainRow.write(Chain.parseFrom(bytes), false, json));
  }

  /** The chains that hold a rival of a hop of these, in the order of those hops. */
  private static List<ByteString> rivalsOf(Set<ByteString> chains, Diagnoses.Chains all)
      throws IOException {
    Map<String, Integer> ranks = new HashMap<>();
    for (ByteString bytes : chains) {
      for (Hop hop : Chain.parseFrom(bytes).getHopsList()) {
        hop.getRivalsList().forEach(rival -> ranks.putIfAbsent(rival.getId(), ranks.size()));
      }
    }
    Leaders<String> holders = new Leaders<>(WITH_RIVALS);
    if (!ranks.isEmpty()) {
      all.forEach(
          chain -> {
            for (Hop hop : chain.getHopsList()) {
              Integer rank = ranks.get(hop.getId());
              if (rank != null && chain.getPart() == 0) {
                holders.offer(chain.getRootId(), -rank, ChainExcerpt.of(chain).toByteString());
              }
            }
          });
    }
    return holders.values();
  }

  /** One from each list in turn, so that all lose their tails when the page is full. */
  private static Set<ByteString> inTurns(List<List<ByteString>> lists) {
    Set<ByteString> merged = new LinkedHashSet<>();
    int longest = lists.stream().mapToInt(List::size).max().orElse(0);
    for (int rank = 0; rank < longest; rank++) {
      for (List<ByteString> list : lists) {
        if (rank < list.size()) {
          merged.add(list.get(rank));
        }
      }
    }
    return merged;
  }
}

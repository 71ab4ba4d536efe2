package io.chainstitch.analytics.figures;

import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Keeps the slowest chains of each top window, and a sample of each window. A chain counts where
 * its last hop ends. A host's own call kept no client waiting, so its chain is not ranked.
 */
final class ChainCombiner implements Combiner<Chain> {
  private final FigureSettings settings;
  private final Consumer<Partial> out;
  private final NavigableMap<Long, Ranking> rankingsByLastMs = new TreeMap<>();
  private final NavigableMap<Long, ChainSample> samplesByLastMs = new TreeMap<>();

  ChainCombiner(FigureSettings settings, Consumer<Partial> out) {
    this.settings = settings;
    this.out = out;
  }

  /**
   * The watermark for ranking, given that of the chains. A hop has no end time of its own, and its
   * start plus its latency may be 1 ms before the end that the chains' watermark goes by.
   */
  static long rankingWatermarkMs(long chainsWatermarkMs) {
    boolean extreme = chainsWatermarkMs == Long.MAX_VALUE || chainsWatermarkMs == Long.MIN_VALUE;
    return extreme ? chainsWatermarkMs : chainsWatermarkMs - 1;
  }

  @Override
  public void add(Chain chain) {
    if (chain.getPart() > 0) {
      return;
    }
    long endMs = Long.MIN_VALUE;
    for (Hop hop : chain.getHopsList()) {
      endMs = Math.max(endMs, hop.getStartAtMs() + hop.getLatencyMsec());
    }
    Ranking ranking =
        rankingsByLastMs.computeIfAbsent(
            settings.topWindowHolding(endMs).lastMs(),
            unused -> new Ranking(TopTable.CHAINS_BY_TOTAL_MS, settings.top()));
    if (ranking.mayTake(chain.getTotalMs()) && !chain.getFlagsList().contains(Chain.Flag.OWN)) {
      ranking.offer(entryOf(chain));
    }
    if (settings.samplesChains()) {
      samplesByLastMs
          .computeIfAbsent(settings.windowHolding(endMs).lastMs(), unused -> new ChainSample())
          .offer(chain);
    }
  }

  @Override
  public void flushThrough(long watermarkMs) {
    Map<Long, Ranking> closed = rankingsByLastMs.headMap(watermarkMs, true);
    closed.values().removeIf(Ranking::isEmpty);
    closed.forEach(
        (lastMs, ranking) -> out.accept(ranking.toPartial(settings.topWindowHolding(lastMs))));
    closed.clear();
    Map<Long, ChainSample> samples = samplesByLastMs.headMap(watermarkMs, true);
    samples.forEach(
        (lastMs, sample) ->
            out.accept(
                Partial.of(new Slot(Stage.SAMPLE, settings.windowHolding(lastMs), 0), sample)));
    samples.clear();
  }

  private static TopEntry entryOf(Chain chain) {
    return TopEntry.newBuilder()
        .setRootId(chain.getRootId())
        .setSrcIp(chain.getHops(0).getSrcIp())
        .setDstIp(chain.getHops(0).getDstIp())
        .setStartAtMs(chain.getStartAtMs())
        .setCalls(chain.getHopCount())
        .setTotalMs(chain.getTotalMs())
        .build();
  }
}

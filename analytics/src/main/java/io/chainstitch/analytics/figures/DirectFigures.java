package io.chainstitch.analytics.figures;

import io.chainstitch.link.Side;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Runs the job's combiners and aggregates in one thread, and so gives the job's figures. */
public final class DirectFigures {
  private final FigureSettings settings;
  private final Consumer<Figure> figures;
  private final Consumer<Partial> readings;
  private final CallCombiner calls;
  private final ChainCombiner chains;
  private final NavigableMap<Slot, Held> fromCalls = new TreeMap<>(Slot.CLOSING_ORDER);

  /** Apart from the rest, because chains come later than their calls. */
  private final NavigableMap<Slot, Held> fromChains = new TreeMap<>(Slot.CLOSING_ORDER);

  private long chainsBeforeMs = Long.MIN_VALUE;

  /** The readings are for the alert rules. Figures and samples each come in order of window. */
  public DirectFigures(
      FigureSettings settings, Consumer<Figure> figures, Consumer<Partial> readings) {
    this.settings = settings;
    this.figures = figures;
    this.readings = readings;
    this.calls = new CallCombiner(settings, this::route);
    this.chains = new ChainCombiner(settings, partial -> hold(fromChains, partial));
  }

  /** Takes a call's received side. Calls must come in order of their ends. */
  public void add(Side received) {
    closeCallsThrough(received.call().endMs() - 1);
    calls.add(received);
  }

  public void add(Chain chain) {
    chains.add(chain);
  }

  /** Every chain whose last hop ended before this time has been added. */
  public void chainsCompleteBefore(long timeMs) {
    if (timeMs > chainsBeforeMs) {
      chainsBeforeMs = timeMs;
      closeChainsThrough(ChainCombiner.rankingWatermarkMs(timeMs - 1));
    }
  }

  /** Closes the last windows. */
  public void finish() {
    closeCallsThrough(Long.MAX_VALUE);
    closeChainsThrough(Long.MAX_VALUE);
  }

  /** Every call that ended by this time has been added. */
  public void closeCallsThrough(long watermarkMs) {
    calls.flushThrough(watermarkMs);
    close(fromCalls, watermarkMs);
  }

  private void closeChainsThrough(long watermarkMs) {
    chains.flushThrough(watermarkMs);
    close(fromChains, watermarkMs);
  }

  private void close(NavigableMap<Slot, Held> slots, long watermarkMs) {
    while (!slots.isEmpty() && slots.firstKey().window.lastMs() <= watermarkMs) {
      Map.Entry<Slot, Held> first = slots.pollFirstEntry();
      Slot slot = first.getKey();
      slot.merge(first.getValue().partials, settings).close(slot, figures, this::route);
    }
  }

  private void route(Partial partial) {
    if (partial.slot.stage == Stage.READINGS || partial.isSample()) {
      readings.accept(partial);
    } else {
      hold(fromCalls, partial);
    }
  }

  private void hold(Map<Slot, Held> slots, Partial partial) {
    Held held = slots.computeIfAbsent(partial.slot, unused -> new Held());
    held.roomBytes =
        held.partials.isEmpty() ? partial.roomBytes() : held.roomBytes - partial.sizeBytes();
    held.partials.add(partial);
    if (held.roomBytes < 0) {
      Partial folded = Partial.of(partial.slot, partial.slot.merge(held.partials, settings));
      slots.remove(partial.slot);
      hold(slots, folded);
    }
  }

  private static final class Held {
    final List<Partial> partials = new ArrayList<>();
    long roomBytes;
  }
}

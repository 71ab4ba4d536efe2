package io.chainstitch.analytics.figures;

import io.chainstitch.options.AnalyticsOptions;
import java.io.Serializable;

/** The sizes of windows and top tables. */
public final class FigureSettings implements Serializable {
  private static final long serialVersionUID = 1L;

  private final long windowMs;
  private final int top;
  private final long topWindowMs;
  private final int maxOperations;
  private final boolean samplesChains;

  public FigureSettings(long windowMs, int top, long topWindowMs) {
    this(windowMs, top, topWindowMs, AnalyticsOptions.DEFAULT_MAX_OPERATIONS, false);
  }

  private FigureSettings(
      long windowMs, int top, long topWindowMs, int maxOperations, boolean samplesChains) {
    this.maxOperations = maxOperations;
    this.samplesChains = samplesChains;
    this.windowMs = windowMs;
    this.top = top;
    this.topWindowMs = topWindowMs;
  }

  public static FigureSettings of(AnalyticsOptions options) {
    return new FigureSettings(
        options.windowMs(), options.top(), options.topWindowMs(), options.maxOperations(), false);
  }

  /** The same sizes, and a {@link ChainSample} for each window. */
  public FigureSettings withChainSamples() {
    return new FigureSettings(windowMs, top, topWindowMs, maxOperations, true);
  }

  boolean samplesChains() {
    return samplesChains;
  }

  public Window windowHolding(long timeMs) {
    return Window.holding(timeMs, windowMs);
  }

  Window topWindowHolding(long timeMs) {
    return Window.holding(timeMs, topWindowMs);
  }

  int maxOperations() {
    return maxOperations;
  }

  int top() {
    return top;
  }
}

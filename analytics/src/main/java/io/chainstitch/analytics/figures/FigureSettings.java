package io.chainstitch.analytics.figures;

import io.chainstitch.options.AnalyticsOptions;
import java.io.Serializable;

/** The sizes of windows and top tables. */
public final class FigureSettings implements Serializable {
  private static final long serialVersionUID = 1L;

  private final long windowMs;
  private final int top;
  private final long topWindowMs;
  private final boolean samplesChains;

  public FigureSettings(long windowMs, int top, long topWindowMs) {
    this(windowMs, top, topWindowMs, false);
  }

  private FigureSettings(long windowMs, int top, long topWindowMs, boolean samplesChains) {
    this.samplesChains = samplesChains;
    this.windowMs = windowMs;
    this.top = top;
    this.topWindowMs = topWindowMs;
  }

  public static FigureSettings of(AnalyticsOptions options) {
    return new FigureSettings(options.windowMs(), options.top(), options.topWindowMs());
  }

  /** The same sizes, and a {@link ChainSample} for each window. */
  public FigureSettings withChainSamples() {
    return new FigureSettings(windowMs, top, topWindowMs, true);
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

  int top() {
    return top;
  }
}

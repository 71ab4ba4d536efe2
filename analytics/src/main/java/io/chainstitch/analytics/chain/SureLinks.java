package io.chainstitch.analytics.chain;

import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.Locale;

/** Counts the links that were chosen with confidence, which tells whether chains can be trusted. */
public final class SureLinks {
  /** A link is sure from this confidence up. */
  public static final double FROM = 0.9;

  private long links;
  private long sure;

  public void add(Chain chain) {
    for (Hop hop : chain.getHopsList()) {
      if (hop.getDepth() > 0) {
        links++;
        sure += hop.getConfidence() >= FROM ? 1 : 0;
      }
    }
  }

  public boolean isEmpty() {
    return links == 0;
  }

  /** The share is rounded down, so that 100% means all. */
  public String line() {
    double percent = isEmpty() ? 0 : Math.floor(1_000.0 * sure / links) / 10;
    return String.format(
        Locale.ROOT, "links in chains: %d, at confidence %s or more: %.1f%%", links, FROM, percent);
  }
}

package io.chainstitch.analytics.parent;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * When the next child starts after a call to one peer. Most candidates are turned down on this
 * alone, so it is kept in an array, and shared by all the sequences that end with that peer.
 */
final class NextStart {
  /** A host with more callees than this looks the others up each time. */
  private static final int MOST_CALLEES_KEPT = 128;

  private final HostModel model;
  private final ParentProgress at;
  private final @Nullable Histogram[] ofAnyCallee = new Histogram[Bins.SCALES];
  private @Nullable Histogram[] byCallee = new Histogram[8 * Bins.SCALES];

  NextStart(HostModel model, ParentProgress at) {
    this.model = model;
    this.at = at;
  }

  Histogram ofAnyCallee(Bins bins) {
    Histogram known = ofAnyCallee[bins.scale];
    if (known == null) {
      known = model.starts(bins, at);
      ofAnyCallee[bins.scale] = known;
    }
    return known;
  }

  Histogram of(Bins bins, Child child) {
    int slot = child.kindNumber * Bins.SCALES + bins.scale;
    Histogram known = slot < byCallee.length ? byCallee[slot] : null;
    return known != null ? known : lookUp(bins, child, slot);
  }

  private Histogram lookUp(Bins bins, Child child, int slot) {
    Histogram gaps = model.starts(bins, at, child.kind);
    if (child.kindNumber < MOST_CALLEES_KEPT) {
      if (slot >= byCallee.length) {
        byCallee = Arrays.copyOf(byCallee, 2 * slot);
      }
      byCallee[slot] = gaps;
    }
    return gaps;
  }
}

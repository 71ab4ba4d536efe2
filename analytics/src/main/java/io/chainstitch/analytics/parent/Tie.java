package io.chainstitch.analytics.parent;

import org.jspecify.annotations.Nullable;

/** Evidence that a child has the same parent as an earlier one, or has not. */
final class Tie {
  /** A tie with odds nearer to even than this is left out of the search. */
  static final double NOTABLE = 3;

  final Evidence source;
  final Child earlier;

  /** How many times likelier it makes the earlier child's parent than any other. */
  double odds;

  /** Whether the earlier child's parent was certain, so that the odds went into a weight. */
  boolean weighed;

  Tie(Evidence source, Child earlier, double odds) {
    this.source = source;
    this.earlier = earlier;
    this.odds = odds;
  }

  /** Whether the search has to follow it. */
  boolean isNotable() {
    return !weighed && (odds > NOTABLE || odds < 1 / NOTABLE);
  }

  /** The id of the chosen sibling that this source ties the candidate's child to, if any. */
  static @Nullable String siblingUnder(@Nullable Candidate candidate, Evidence source) {
    if (candidate != null) {
      for (Tie tie : candidate.child.ties) {
        Candidate sibling = tie.earlier.chosen;
        if (tie.source == source
            && tie.odds > NOTABLE
            && sibling != null
            && sibling.parent == candidate.parent) {
          return tie.earlier.call.id();
        }
      }
    }
    return null;
  }
}

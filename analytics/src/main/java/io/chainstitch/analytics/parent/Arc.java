package io.chainstitch.analytics.parent;

/** A step in a search over sequences of children: from one node to another, by taking a child. */
final class Arc<N> {
  final N from;
  final N to;
  final Candidate candidate;

  /** Its part of the reach of the node that it leads to. */
  double share;

  Arc(N from, N to, Candidate candidate, double share) {
    this.from = from;
    this.to = to;
    this.candidate = candidate;
    this.share = share;
  }
}

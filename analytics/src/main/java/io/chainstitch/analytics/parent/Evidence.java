package io.chainstitch.analytics.parent;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One kind of evidence about parents, besides timing. An instance serves one step of one host. */
interface Evidence {
  /**
   * Says what it knows of each child, in any of three ways: by the {@linkplain Candidate#weight
   * weights} of its candidates, by a {@link Tie} to an earlier child, or by its {@linkplain
   * Child#ownClaim claim to be the host's own}. It may add candidates, and rule some out.
   */
  void weigh(List<Child> children);

  /** Sees the choices of a first search, and returns whether they call for a second. */
  default boolean reconsider() {
    return false;
  }

  /** Sees a child whose choice is final. */
  default void learn(Child child) {}

  /** What it holds for this candidate, or without one for the child being a root, if anything. */
  @Nullable String explain(Child child, @Nullable Candidate candidate);
}

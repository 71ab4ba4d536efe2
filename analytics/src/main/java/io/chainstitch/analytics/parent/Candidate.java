package io.chainstitch.analytics.parent;

/** A parent that a child may have, with what each of the two has last told the other. */
final class Candidate {
  private static final double FIRST_CLAIM = 0.01;
  private static final double FAVOURED = 20;

  final Parent parent;
  final Child child;

  /** How much the {@link Evidence} favours it, whatever the times. */
  double weight = 1;

  /** How much better the parent is explained with the child than without it. */
  double claim;

  /** What the parent gains by taking the child: the less, the more that others claim it. */
  double offer;

  double weighedAtOffer;

  /** The claims of the other parents, when the offer was made. */
  double rivals;

  /** The chance that the parent takes the child, when it was last weighed. */
  double taken;

  double confidence;

  /** The density of the child's start, if the parent sent it after those that it has taken. */
  double readiness;

  /** Its chance beside the child's other candidates, in the deals between them. */
  double dealt;

  Candidate(Parent parent, Child child) {
    this.parent = parent;
    this.child = child;
  }

  /** Whether values speak for it far beyond chance. It holds until weights are scaled. */
  boolean isFavoured() {
    return weight >= FAVOURED;
  }

  void startSearch() {
    claim = FIRST_CLAIM * weight;
    offer = 0;
    weighedAtOffer = 0;
    taken = 0;
    dealt = 0;
  }
}

package io.chainstitch.analytics.parent;

import static java.util.Objects.requireNonNull;

import java.util.List;

/**
 * Turns the beliefs of the search into chances that come true as often as they say.
 *
 * <p>Odds from a model that was fitted to the same calls are too bold: the more so the fewer those
 * are, and the more of the host's other choices are in doubt. So they are drawn towards an even
 * share for each candidate.
 */
final class Confidence {
  /** The {@link Dealer} sees whole runs change places, so it counts for more than propagation. */
  private static final double DEALT_SHARE = 0.75;

  private static final double LEAST_BELIEF = 1e-4;
  private static final double HALF_AS_BOLD_AT = 20;
  private static final double LOST_TO_DOUBT = 0.8;

  /** Sharp histograms overstate a clear case, and the order of calls decides a close one well. */
  private static final double FINE_BOLDNESS = 0.7;

  private static final double FINE_HEAD_START = 1.5;

  private Confidence() {}

  /** The experience is the number of children that the model knows. */
  static void temper(List<Child> children, double experience) {
    double doubt = 0;
    for (Child child : children) {
      doubt += Math.max(0, 1 - requireNonNull(child.chosen).confidence);
    }
    double boldness =
        (1 - LOST_TO_DOUBT * Math.sqrt(doubt / children.size()))
            * experience
            / (experience + HALF_AS_BOLD_AT);
    children.forEach(child -> temper(child, boldness));
  }

  private static void temper(Child child, double boldness) {
    Candidate chosen = requireNonNull(child.chosen);
    int weighed = child.candidates.size();
    // The true parent may be one of those that were too many to weigh, or there is none.
    double whole = (1 - child.ownChance) * weighed / (weighed + child.unweighed);
    if (weighed == 1) {
      chosen.confidence = whole;
      return;
    }
    double dealt = 0;
    for (Candidate candidate : child.candidates) {
      dealt += candidate.dealt;
    }
    double rivals = 0;
    for (Candidate candidate : child.candidates) {
      double belief =
          (1 - DEALT_SHARE) * candidate.confidence + DEALT_SHARE * candidate.dealt / dealt;
      candidate.confidence = Math.max(belief, LEAST_BELIEF / (weighed - 1));
      rivals += candidate == chosen ? 0 : candidate.confidence;
    }
    double odds = chosen.confidence * (weighed - 1) / rivals;
    double lead =
        Micros.isFine(child.startUs)
            ? FINE_HEAD_START * StrictMath.pow(odds, FINE_BOLDNESS * boldness)
            : StrictMath.pow(odds, boldness);
    double chance = lead / (lead + weighed - 1);
    for (Candidate candidate : child.candidates) {
      candidate.confidence =
          whole * (candidate == chosen ? chance : (1 - chance) * candidate.confidence / rivals);
    }
  }
}

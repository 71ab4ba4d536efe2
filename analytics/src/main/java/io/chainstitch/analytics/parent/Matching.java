package io.chainstitch.analytics.parent;

import java.util.List;

/**
 * Gives each child of one host a parent, jointly.
 *
 * <ol>
 *   <li>A model that has seen little is fitted to these very calls, by expectation maximization on
 *       the beliefs of the {@link Propagation}. Beliefs commit to nothing, so a poor first guess
 *       does not confirm itself.
 *   <li>The propagation settles, and makes the choices.
 *   <li>{@link Exchanges} between pairs of parents improve them.
 * </ol>
 */
final class Matching {
  private static final int MOST_FITTING_SWEEPS = 8;

  /** The fit is done when a sweep moves the average child's beliefs by less than this. */
  private static final double FITTED = 0.07;

  /**
   * With more candidates for a child than this, some parent has always just become ready. A first
   * fit would settle on those, so for some sweeps it goes more by how parents end.
   */
  private static final double CROWDED = 4;

  private static final int DOUBTING_SWEEPS = 2;

  /** With more candidates for a child than this, a longer search finds no more of the truth. */
  private static final double HASTY_ABOVE = 8;

  private static final int SETTLING_SWEEPS = 3;
  private static final int MOST_FITTED_CANDIDATES = 20_000;

  /** The least crowded parents, this share of all, are trusted in full. */
  private static final double QUIET_SHARE = 0.1;

  private final HostModel model;
  private final List<Parent> parents;
  private final List<Child> children;
  private final long seenBeforeUs;
  private final Effort effort;

  /** The children are in sending order, and are all that the host sent before that time. */
  Matching(HostModel model, List<Parent> parents, List<Child> children, long seenBeforeUs) {
    this.model = model;
    this.parents = parents;
    this.children = children;
    this.seenBeforeUs = seenBeforeUs;
    effort = new Effort(children, model.novelty(children.size()));
  }

  /** Sets each child's choice and each candidate's confidence. */
  void solve() {
    setClarity();
    fit();
    long candidates = children.stream().mapToLong(child -> child.candidates.size()).sum();
    boolean hasty = candidates > HASTY_ABOVE * children.size();
    Propagation propagation =
        new Propagation(
            model, parents, children, seenBeforeUs, effort, hasty ? Pace.HASTY : Pace.THOROUGH);
    propagation.sweep();
    for (int left = hasty ? 1 : SETTLING_SWEEPS; left > 0 && !effort.isSpent(); left--) {
      propagation.settle();
    }
    propagation.choose();
    if (hasty) {
      effort.hurry(children.size());
    }

    Overtaking.lineUp(children);
    parents.forEach(Overtaking::noteWaits);
    new Exchanges(model, seenBeforeUs, effort).improve(parents);
    Confidence.temper(children, model.experience(children.size()));
  }

  /** It is measured against the host's own quieter moments, as some hosts are always crowded. */
  private void setClarity() {
    double[] crowds =
        parents.stream()
            .filter(parent -> !parent.candidates.isEmpty())
            .mapToDouble(Parent::crowd)
            .sorted()
            .toArray();
    double quiet = crowds[(int) (crowds.length * QUIET_SHARE)];
    for (Parent parent : parents) {
      double ratio = Math.min(1, quiet / parent.crowd());
      parent.clarity = ratio * ratio;
    }
  }

  /**
   * On a crowded host, many sweeps over the first calls are far better than a few over all. They
   * are hasty, as a fit needs only the clear cases.
   */
  private void fit() {
    int size = 0;
    int candidates = 0;
    for (; size < children.size() && candidates < MOST_FITTED_CANDIDATES; size++) {
      candidates += children.get(size).candidates.size();
    }
    long untilUs = size < children.size() ? children.get(size).startUs : seenBeforeUs;
    List<Child> first = children.subList(0, size);
    double novelty = model.novelty(size);
    int fits = (int) (MOST_FITTING_SWEEPS * novelty * novelty);
    boolean crowded = model.isNew() && candidates > CROWDED * size;
    for (int sweep = 0; sweep < fits; sweep++) {
      model.doubtsStarts = crowded && sweep < DOUBTING_SWEEPS;
      // In a still greater crowd, a rough search would lose the true sequences altogether.
      boolean rough = model.doubtsStarts && candidates <= HASTY_ABOVE * size;
      Pace pace = rough ? Pace.ROUGH : Pace.HASTY;
      double moved = new Propagation(model, parents, first, untilUs, effort, pace).teach();
      model.reestimate();
      if (moved < FITTED || effort.isHalfSpent()) {
        break;
      }
    }
  }
}

package io.chainstitch.analytics.diagnosis;

import io.chainstitch.proto.DiagnosisWire.Change;

/**
 * The same kind of calls outside the period and inside it, and whether they differ by more than
 * chance. Each test takes the number of standard errors that it must reach.
 */
final class Contrast {
  /** A smaller growth is not worth a person's time, however certain it is. */
  private static final double LEAST_RATIO = 1.25;

  private static final double LEAST_GROWTH_MS = 1;
  private static final double LEAST_ERROR_RATIO = 2;

  /** A few calls say little of their spread, so it starts as that of a usual service: twofold. */
  private static final double USUAL_LOG_SPREAD = Math.log(2);

  private static final double WEIGHT_OF_USUAL_CALLS = 4;

  /**
   * Calls at one time share their luck, so two calm periods differ however many calls they have.
   */
  private static final double LOG_DRIFT = 0.15;

  private static final double MEAN_DRIFT = 0.05;

  final Sums before;
  final Sums during;

  Contrast() {
    this(new Sums(), new Sums());
  }

  Contrast(Sums before, Sums during) {
    this.before = before;
    this.during = during;
  }

  /** What chance reaches in under one of a hundred diagnoses that each make so many tests. */
  static double standardErrorsFor(long tests) {
    return Math.sqrt(2 * Math.log(100.0 * Math.max(1, tests)));
  }

  static boolean isGrowth(double fromMs, double toMs) {
    return toMs >= LEAST_RATIO * fromMs && toMs - fromMs >= LEAST_GROWTH_MS;
  }

  /** How many standard errors the second share is above the first, by the likelihood ratio. */
  static double separation(long hits, long all, long moreHits, long moreAll) {
    double gain =
        logLikelihood(hits, all)
            + logLikelihood(moreHits, moreAll)
            - logLikelihood(hits + moreHits, all + moreAll);
    boolean above = (double) moreHits * all > (double) hits * moreAll;
    return above ? Math.sqrt(2 * Math.max(0, gain)) : 0;
  }

  void add(Visit visit, boolean inPeriod) {
    (inPeriod ? during : before).add(visit);
  }

  boolean hasBoth() {
    return before.calls > 0 && during.calls > 0;
  }

  Contrast without(Contrast part) {
    return new Contrast(before.plus(-1, part.before), during.plus(-1, part.during));
  }

  Contrast with(Contrast other) {
    return new Contrast(before.plus(1, other.before), during.plus(1, other.during));
  }

  /** What the calls' whole latency added, with their children; 0 if it hardly grew. */
  double addedLatencyMs() {
    return hasBoth() && isGrowth(before.meanMs(), during.meanMs())
        ? (during.meanMs() - before.meanMs()) * during.calls
        : 0;
  }

  double growthMs() {
    return during.meanSelfMs() - before.meanSelfMs();
  }

  double addedMs() {
    return growthMs() * during.calls;
  }

  double addedErrors() {
    return (during.ownErrorRate() - before.ownErrorRate()) * during.calls;
  }

  /**
   * Logarithms show that typical calls got slower, from only a few calls and whatever their
   * outliers. Means show that a small share of many calls got much slower.
   */
  boolean isSlower(double standardErrors) {
    if (!hasBoth() || !isGrowth(before.meanSelfMs(), during.meanSelfMs())) {
      return false;
    }
    double logVariance =
        (before.logDeviations() + WEIGHT_OF_USUAL_CALLS * square(USUAL_LOG_SPREAD))
            / (before.calls - 1 + WEIGHT_OF_USUAL_CALLS);
    double ofLogs = logVariance / before.calls + logVariance / during.calls + square(LOG_DRIFT);
    double ofMeans =
        before.meanSelfVariance()
            + during.meanSelfVariance()
            + square(MEAN_DRIFT * before.meanSelfMs())
            // Calls that happen to be alike must not make a handful look certain.
            + square(during.meanSelfMs())
                * (1.0 / square((double) before.calls) + 1.0 / square((double) during.calls));
    return during.meanLog() - before.meanLog() >= standardErrors * Math.sqrt(ofLogs)
        || growthMs() >= standardErrors * Math.sqrt(ofMeans);
  }

  /** A wrong parent makes a passed-on error look like an own one, so most must be its own. */
  boolean failsMore(double standardErrors) {
    return hasBoth()
        && during.ownErrorRate() >= LEAST_ERROR_RATIO * before.ownErrorRate()
        && 2 * addedErrors() >= (during.errorRate() - before.errorRate()) * during.calls
        && separation(before.ownErrors, before.calls, during.ownErrors, during.calls)
            >= standardErrors;
  }

  Change.Builder toChange() {
    return Change.newBuilder().setBefore(before.toFigures()).setDuring(during.toFigures());
  }

  private static double logLikelihood(long hits, long all) {
    return hits == 0 || hits == all
        ? 0
        : hits * Math.log((double) hits / all) + (all - hits) * Math.log1p(-(double) hits / all);
  }

  private static double square(double value) {
    return value * value;
  }
}

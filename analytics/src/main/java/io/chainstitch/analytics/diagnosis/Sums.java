package io.chainstitch.analytics.diagnosis;

import io.chainstitch.proto.DiagnosisWire.CallFigures;

/** Some calls, in a fixed size. */
final class Sums {
  long calls;
  long errors;
  long ownErrors;
  private double totalMs;
  private double selfMs;
  private double selfSquares;
  private double logs;
  private double logSquares;

  void add(Visit visit) {
    double self = (double) visit.hop.getSelfMs();
    double log = Math.log1p(Math.max(0, self));
    calls++;
    errors += visit.failed ? 1 : 0;
    ownErrors += visit.failedByItself() ? 1 : 0;
    totalMs += (double) visit.hop.getLatencyMsec();
    selfMs += self;
    selfSquares += self * self;
    logs += log;
    logSquares += log * log;
  }

  /** These calls with others, or with a sign of -1, less some of them. */
  Sums plus(int sign, Sums part) {
    Sums sum = new Sums();
    sum.calls = calls + sign * part.calls;
    sum.errors = errors + sign * part.errors;
    sum.ownErrors = ownErrors + sign * part.ownErrors;
    sum.totalMs = totalMs + sign * part.totalMs;
    sum.selfMs = selfMs + sign * part.selfMs;
    sum.selfSquares = selfSquares + sign * part.selfSquares;
    sum.logs = logs + sign * part.logs;
    sum.logSquares = logSquares + sign * part.logSquares;
    return sum;
  }

  double meanMs() {
    return mean(totalMs);
  }

  double meanSelfMs() {
    return mean(selfMs);
  }

  /** The variance of that mean. */
  double meanSelfVariance() {
    return mean(Math.max(0, selfSquares - selfMs * meanSelfMs())) / Math.max(1, calls - 1);
  }

  double meanLog() {
    return mean(logs);
  }

  /** The sum of the squared deviations of the logarithms. */
  double logDeviations() {
    return Math.max(0, logSquares - logs * meanLog());
  }

  double errorRate() {
    return mean((double) errors);
  }

  double ownErrorRate() {
    return mean((double) ownErrors);
  }

  CallFigures toFigures() {
    return CallFigures.newBuilder()
        .setCalls(calls)
        .setAvgMs(Wording.round(meanMs()))
        .setAvgSelfMs(Wording.round(meanSelfMs()))
        .setErrors(errors)
        .setOwnErrors(ownErrors)
        .build();
  }

  private double mean(double sum) {
    return sum / Math.max(1, calls);
  }
}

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

  /** These calls less some of them. */
  Sums without(Sums part) {
    Sums rest = new Sums();
    rest.calls = calls - part.calls;
    rest.errors = errors - part.errors;
    rest.ownErrors = ownErrors - part.ownErrors;
    rest.totalMs = totalMs - part.totalMs;
    rest.selfMs = selfMs - part.selfMs;
    rest.selfSquares = selfSquares - part.selfSquares;
    rest.logs = logs - part.logs;
    rest.logSquares = logSquares - part.logSquares;
    return rest;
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
        .setAvgMs(Wording.round(mean(totalMs)))
        .setAvgSelfMs(Wording.round(meanSelfMs()))
        .setErrors(errors)
        .setOwnErrors(ownErrors)
        .build();
  }

  private double mean(double sum) {
    return sum / Math.max(1, calls);
  }
}

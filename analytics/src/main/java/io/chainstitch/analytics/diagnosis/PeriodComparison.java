package io.chainstitch.analytics.diagnosis;

import com.google.common.collect.Iterables;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.DiagnosisWire.Diagnosis;
import io.chainstitch.time.TimeRange;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/** Sums the calls of chains, in any order, by host: those in a period, and those outside it. */
public final class PeriodComparison {
  private static final int MAX_SUSPECTS = 10;
  private static final int MAX_QUIET_HOSTS = 10;

  private final TimeRange period;
  private final Map<String, HostCalls> hosts = new HashMap<>();
  private final Contrast roots = new Contrast();
  private long callsBefore;
  private long callsDuring;

  public PeriodComparison(TimeRange period) {
    this.period = period;
  }

  /** Adds a chain, or one part of a cut chain. */
  public void add(Chain chain) {
    for (Visit visit : Visit.allOf(chain)) {
      boolean inPeriod = visit.isIn(period);
      if (inPeriod || visit.isOutside(period)) {
        callsDuring += inPeriod ? 1 : 0;
        callsBefore += inPeriod ? 0 : 1;
        hosts
            .computeIfAbsent(visit.host, unused -> new HostCalls(visit, period))
            .add(visit, period);
        if (visit.hop.getDepth() == 0) {
          roots.add(visit, inPeriod);
        }
      }
    }
  }

  public long callsBefore() {
    return callsBefore;
  }

  public long callsDuring() {
    return callsDuring;
  }

  /** The suspects among all hosts, still without what {@link Illustration} adds. */
  public Diagnosis diagnose() {
    return diagnose(new Hosts(hosts.values()), host -> true);
  }

  /**
   * The suspects for an alert. What is slow or failing is so because of itself or of what it calls,
   * so another incident at the same time is left out. Too few calls can have their cause anywhere.
   */
  public Diagnosis diagnose(Alert alert) {
    if (alert.getBelow() || alert.getFigure().equals("calls") || alert.getKind().equals("input")) {
      return diagnose();
    }
    Hosts all = new Hosts(hosts.values());
    String subject = alert.hasService() ? alert.getService() : alert.getDstIp();
    return diagnose(all, all.beneath(host -> host.isNamed(subject))::contains);
  }

  private Diagnosis diagnose(Hosts all, Predicate<String> among) {
    Diagnosis.Builder diagnosis = Diagnosis.newBuilder().setChains(roots.toChange());
    diagnosis.setFromMs(period.fromMs()).setToMs(period.toMs());
    if (callsBefore == 0 || callsDuring == 0) {
      String where = callsDuring == 0 ? "in" : "outside";
      return diagnosis
          .setSummary("Nothing to compare: no call lies " + where + " the period.")
          .build();
    }
    diagnosis.addAllSuspects(Iterables.limit(new Blame(all).suspects(among), MAX_SUSPECTS));
    hosts.values().stream()
        .filter(this::fellQuiet)
        .sorted(
            Comparator.<HostCalls>comparingLong(host -> -host.all.before.calls)
                .thenComparing(host -> host.name))
        .limit(MAX_QUIET_HOSTS)
        .forEachOrdered(host -> diagnosis.addQuietHosts(host.all.toChange().setName(host.name)));
    return diagnosis.setSummary(Wording.summary(diagnosis)).build();
  }

  private boolean fellQuiet(HostCalls host) {
    long before = host.all.before.calls;
    long during = host.all.during.calls;
    return 4.0 * during / callsDuring < (double) before / callsBefore
        && Contrast.separation(during, callsDuring, before, callsBefore)
            >= Contrast.standardErrorsFor(hosts.size());
  }
}

package io.chainstitch.analytics.diagnosis;

import static java.util.Objects.requireNonNull;

import io.chainstitch.proto.DiagnosisWire.Change;
import io.chainstitch.proto.DiagnosisWire.Evidence;
import io.chainstitch.proto.DiagnosisWire.Suspect;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Ranks the hosts that changed.
 *
 * <p>A score is the time that a host added, over the root of its number of calls: the geometric
 * mean of what it added in all and to each call. The total alone would favour a busy host that
 * hardly changed, and the mean alone a rare one that only waited for another.
 */
final class Blame {
  /** What a failed call counts as, so that errors and delays can be ranked together. */
  private static final double ERROR_MS = 1_000;

  /** Errors that begin closer together than this began at once. */
  private static final long SAME_ONSET_MS = 1_000;

  /** One cause delays all calls about alike. A callee this far beyond the rest has its own. */
  private static final double MAX_SPREAD = 5;

  private static final int MAX_PARTS_SHOWN = 5;

  private final Hosts graph;
  private final Map<String, HostCalls> hosts;
  private final Map<String, Finding> findings = new TreeMap<>();
  private final double standardErrors;

  /** What speaks against one host. */
  private static final class Finding {
    final Evidence.Builder evidence = Evidence.newBuilder();
    final String host;
    boolean slower;
    double delayScore;
    double errorScore;

    Finding(String host) {
      this.host = host;
    }

    double score() {
      return Math.max(delayScore, errorScore);
    }
  }

  Blame(Hosts graph) {
    this.graph = graph;
    hosts = graph.byName;
    long tests = 0;
    for (HostCalls host : hosts.values()) {
      tests += 1 + host.byOperation.values().stream().filter(Contrast::hasBoth).count();
    }
    standardErrors = Contrast.standardErrorsFor(tests);
  }

  /** Likeliest first. */
  List<Suspect> suspects(Predicate<String> among) {
    HostCalls slowest =
        Collections.max(
            hosts.values(),
            Comparator.<HostCalls, Boolean>comparing(host -> host.all.before.calls > 0)
                .thenComparingDouble(host -> host.all.before.meanSelfMs())
                .thenComparing(host -> host.name));
    for (HostCalls host : hosts.values()) {
      if (host.all.during.calls > 0) {
        examine(host, host.all.before.calls > 0 ? host : slowest);
      }
    }
    blameCallers(among);
    findings.values().removeIf(finding -> finding.score() <= 0 || !among.test(finding.host));
    putFirstErrorsFirst();
    passOnWaits();
    return findings.values().stream()
        .sorted(Comparator.comparingDouble(finding -> -finding.score()))
        .map(
            finding ->
                Suspect.newBuilder()
                    .setHost(finding.host)
                    .setScore(Wording.round(finding.score()))
                    .setEvidence(
                        finding.evidence.setSummary(
                            Wording.summary(finding.evidence, finding.slower)))
                    .build())
        .collect(Collectors.toList());
  }

  /** A host that is new has no past, and is held against that of the slowest host. */
  private void examine(HostCalls host, HostCalls past) {
    Contrast all = new Contrast(past.all.before, host.all.during);
    Finding finding = new Finding(host.name);
    finding.evidence.setBefore(all.before.toFigures()).setDuring(all.during.toFigures());
    if (!past.name.equals(host.name)) {
      finding.evidence.setComparedWith(past.name);
    }
    if (!host.services.isEmpty()) {
      finding.evidence.setService(host.services.first());
    }
    // More calls of an operation that was always slow are not the host's doing.
    double expectedMs =
        all.before.meanSelfMs() + host.expectedSelfMs() - host.all.before.meanSelfMs();
    if (all.isSlower(standardErrors) && Contrast.isGrowth(expectedMs, all.during.meanSelfMs())) {
      finding.slower = true;
      finding.delayScore =
          (all.during.meanSelfMs() - expectedMs) * Math.sqrt((double) all.during.calls);
    }
    finding.errorScore = errorScore(all);
    Map<String, Double> scores = new TreeMap<>();
    host.byOperation.forEach(
        (name, operation) -> {
          boolean isNew = operation.before.calls == 0;
          Contrast contrast = isNew ? new Contrast(all.before, operation.during) : operation;
          double delayScore =
              contrast.isSlower(standardErrors)
                  ? score(contrast.addedMs(), contrast.during.calls)
                  : 0;
          double errorScore = errorScore(contrast);
          // An operation with no past may explain a change of its host, but is none by itself.
          if (!isNew) {
            finding.delayScore = Math.max(finding.delayScore, delayScore);
            finding.errorScore = Math.max(finding.errorScore, errorScore);
          }
          scores.put(name, Math.max(delayScore, errorScore));
        });
    finding.evidence.addAllOperations(highest(scores, host.byOperation));
    if (finding.errorScore > 0) {
      finding.evidence.setErrorsBeganMs(host.errorsBeganMs());
    }
    findings.put(host.name, finding);
  }

  /**
   * A caller that stalls, or whose network does, times all its callees as slow. So where most of
   * one host's callees slowed down, and for nobody else, their delay is put down to it.
   */
  private void blameCallers(Predicate<String> among) {
    Map<String, Map<String, Contrast>> sent = new TreeMap<>();
    for (HostCalls host : hosts.values()) {
      host.byCaller.forEach(
          (caller, link) -> {
            if (link.hasBoth() && !caller.equals(host.name) && among.test(caller)) {
              sent.computeIfAbsent(caller, unused -> new TreeMap<>()).put(host.name, link);
            }
          });
    }
    Map<String, Double> excusedMs = new HashMap<>();
    Map<String, Double> blamedMs = new HashMap<>();
    sent.forEach(
        (caller, links) -> {
          Map<String, Double> addedMs = delaysOf(caller, links);
          if (!addedMs.isEmpty()) {
            addedMs.forEach((callee, ms) -> excusedMs.merge(callee, ms, Double::sum));
            addedMs.values().forEach(ms -> blamedMs.merge(caller, ms, Double::sum));
            findings
                .computeIfAbsent(caller, Finding::new)
                .evidence
                .addAllCallees(highest(addedMs, links));
          }
        });
    excusedMs.forEach(
        (callee, ms) -> {
          double left = 1 - ms / Math.max(ms, requireNonNull(hosts.get(callee)).all.addedMs());
          requireNonNull(findings.get(callee)).delayScore *= left < 0.25 ? 0 : left;
        });
    blamedMs.forEach(
        (caller, ms) -> {
          Finding finding = requireNonNull(findings.get(caller));
          long calls = finding.evidence.getDuring().getCalls();
          if (calls == 0) {
            calls =
                requireNonNull(sent.get(caller)).values().stream()
                    .mapToLong(link -> link.during.calls)
                    .sum();
          }
          finding.delayScore += score(ms, calls);
        });
  }

  /** By callee, the time added to the caller's calls, if it is the caller's doing; else none. */
  private Map<String, Double> delaysOf(String caller, Map<String, Contrast> links) {
    Map<String, Double> addedMs = new TreeMap<>();
    Finding own = findings.get(caller);
    boolean corroborated = own != null && own.slower;
    List<Double> growthsMs = new ArrayList<>();
    for (Map.Entry<String, Contrast> entry : links.entrySet()) {
      HostCalls callee = requireNonNull(hosts.get(entry.getKey()));
      Contrast link = entry.getValue();
      Contrast others = callee.all.without(link);
      boolean slowForOthers = others.hasBoth() && 2 * others.growthMs() >= link.growthMs();
      if (link.isSlower(standardErrors) && !slowForOthers && !callee.timedByItself) {
        addedMs.put(callee.name, link.addedMs());
        growthsMs.add(link.growthMs());
        corroborated |= others.hasBoth();
      }
    }
    if (growthsMs.isEmpty()) {
      return addedMs;
    }
    Collections.sort(growthsMs);
    double mostMs = MAX_SPREAD * growthsMs.get((growthsMs.size() - 1) / 2);
    addedMs.keySet().removeIf(callee -> requireNonNull(links.get(callee)).growthMs() > mostMs);
    boolean most = addedMs.size() >= 2 && 2 * addedMs.size() > links.size();
    return corroborated && most ? addedMs : Collections.emptyMap();
  }

  /**
   * A slow callee keeps a pool busy, and the requests that queue for it seem slow by themselves.
   * Their delay goes to the likeliest suspect at or beneath that callee, and their host, whose
   * errors may be timeouts in the queue, ranks below it.
   */
  private void passOnWaits() {
    Map<Finding, Set<String>> waiting = new LinkedHashMap<>();
    for (Finding finding : findings.values()) {
      HostCalls host = hosts.get(finding.host);
      HostCalls callee = graph.mostDelaying(finding.host);
      if (host != null
          && callee != null
          && finding.evidence.getCalleesCount() == 0
          && Queueing.isAt(host, callee, standardErrors)) {
        waiting.put(finding, graph.beneath(callee::equals));
      }
    }
    Map<Finding, Finding> causes = new LinkedHashMap<>();
    waiting.forEach(
        (finding, beneath) ->
            findings.values().stream()
                .filter(other -> other.delayScore > 0 && beneath.contains(other.host))
                .filter(other -> other != finding)
                // One that queues too is the cause only if nothing beneath it is.
                .max(
                    Comparator.<Finding, Boolean>comparing(other -> !waiting.containsKey(other))
                        .thenComparingDouble(other -> other.delayScore))
                .ifPresent(cause -> causes.put(finding, cause)));
    causes.forEach((finding, cause) -> cause.delayScore += finding.score());
    causes.forEach(
        (finding, cause) -> {
          finding.evidence.setWaitedFor(cause.host);
          finding.delayScore = Math.min(finding.delayScore, cause.delayScore / 2);
          finding.errorScore = Math.min(finding.errorScore, cause.delayScore / 2);
        });
  }

  /**
   * Errors spread, so a host whose errors began later ranks below one whose errors began sooner.
   */
  private void putFirstErrorsFirst() {
    List<Finding> failing = new ArrayList<>(findings.values());
    failing.removeIf(finding -> finding.errorScore == 0);
    failing.sort(Comparator.comparingLong(finding -> finding.evidence.getErrorsBeganMs()));
    double ceiling = Double.MAX_VALUE;
    int earlier = 0;
    for (Finding finding : failing) {
      long beganMs = finding.evidence.getErrorsBeganMs();
      for (;
          failing.get(earlier).evidence.getErrorsBeganMs() + SAME_ONSET_MS < beganMs;
          earlier++) {
        ceiling = Math.min(ceiling, 0.9 * failing.get(earlier).errorScore);
      }
      finding.errorScore = Math.min(finding.errorScore, ceiling);
    }
  }

  private double errorScore(Contrast contrast) {
    return contrast.failsMore(standardErrors)
        ? score(contrast.addedErrors() * ERROR_MS, contrast.during.calls)
        : 0;
  }

  private static double score(double addedMs, long calls) {
    return addedMs / Math.sqrt((double) calls);
  }

  private static List<Change> highest(Map<String, Double> scores, Map<String, Contrast> parts) {
    return scores.entrySet().stream()
        .filter(entry -> entry.getValue() > 0)
        .sorted(Comparator.comparingDouble(entry -> -entry.getValue()))
        .limit(MAX_PARTS_SHOWN)
        .map(
            entry ->
                requireNonNull(parts.get(entry.getKey()))
                    .toChange()
                    .setName(entry.getKey())
                    .build())
        .collect(Collectors.toList());
  }
}

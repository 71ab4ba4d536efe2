package io.chainstitch.formats.notes;

import io.chainstitch.call.Placeholders;
import io.chainstitch.text.SafeText;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Consecutive calls, by host and by link. Every list is in order of start. */
final class CallSample {
  /** Fewer calls than this prove nothing. */
  static final int LEAST_CALLS = 10;

  /** Hosts hardly meet if under one call in so many is at a host that receives and sends. */
  private static final int HARDLY = 20;

  final List<Sighting> calls;

  /** The calls that could have a parent: those sent to another host by one that also receives. */
  final List<Sighting> inner = new ArrayList<>();

  /** The calls that could have a child. */
  final List<Sighting> outer = new ArrayList<>();

  private final Map<String, List<Sighting>> received = new HashMap<>();
  private final Map<String, Map<String, List<Sighting>>> sent = new LinkedHashMap<>();

  CallSample(List<Sighting> calls) {
    this.calls = calls;
    calls.sort(Comparator.comparingLong(call -> call.startMs));
    for (Sighting call : calls) {
      if (!Placeholders.contains(call.dst)) {
        received.computeIfAbsent(call.dst, host -> new ArrayList<>()).add(call);
      }
      if (!Placeholders.contains(call.src)) {
        sent.computeIfAbsent(call.src, host -> new LinkedHashMap<>())
            .computeIfAbsent(call.dst, host -> new ArrayList<>())
            .add(call);
      }
    }
    for (Sighting call : calls) {
      if (!call.src.equals(call.dst) && received.containsKey(call.src)) {
        inner.add(call);
      }
      if (sent.containsKey(call.dst)) {
        outer.add(call);
      }
    }
  }

  /** The calls of each link that has enough of them to judge. */
  List<List<Sighting>> links(int leastCalls) {
    List<List<Sighting>> links = new ArrayList<>();
    for (Map<String, List<Sighting>> byCallee : sent.values()) {
      byCallee.values().stream().filter(link -> link.size() >= leastCalls).forEach(links::add);
    }
    links.sort(Comparator.comparingInt(link -> -link.size()));
    return links;
  }

  /** What each host that also sends received, had the latencies been read in the given way. */
  Map<String, ReceivedCalls> arrivals(LongUnaryOperator latencyReading) {
    Map<String, ReceivedCalls> arrivals = new HashMap<>();
    received.forEach(
        (host, calls) -> {
          if (sent.containsKey(host)) {
            arrivals.put(host, new ReceivedCalls(calls, latencyReading));
          }
        });
    return arrivals;
  }

  /** The share of the {@link #inner} calls that would then have a parent. */
  double linkedShare(LongUnaryOperator latencyReading, long skewMs) {
    Map<String, ReceivedCalls> arrivals = arrivals(latencyReading);
    int linked = 0;
    for (Sighting call : inner) {
      ReceivedCalls parents = arrivals.get(call.src);
      long endMs = call.startMs + latencyReading.applyAsLong(call.latencyMs());
      linked += parents != null && parents.cover(call.startMs + skewMs, endMs - skewMs) ? 1 : 0;
    }
    return (double) linked / Math.max(1, inner.size());
  }

  @Nullable Finding neverMeet() {
    int meeting = Math.max(inner.size(), outer.size());
    if (meeting * HARDLY >= calls.size() || sent.isEmpty() || received.isEmpty()) {
      return null;
    }
    return new Finding(
        Code.NEVER_MEET,
        calls.size(),
        (meeting == 0 ? "no" : "hardly any")
            + " address both receives and sends, so calls cannot link: "
            + (SafeText.escape(busiestReceiver()) + " only receives, and ")
            + (SafeText.escape(busiestSender())
                + " only sends. If a service is called at a virtual")
            + " address, name it under reached_at in an --inventory; if a host is spelled in two"
            + " ways, use one; if these are one tier's records, add those of the next");
  }

  private String busiestReceiver() {
    Map<String, Integer> counts = new HashMap<>();
    received.forEach((host, calls) -> counts.put(host, sent.containsKey(host) ? 0 : calls.size()));
    return greatest(counts);
  }

  private String busiestSender() {
    Map<String, Integer> counts = new HashMap<>();
    sent.forEach(
        (host, links) -> {
          int count = links.values().stream().mapToInt(Collection::size).sum();
          counts.put(host, received.containsKey(host) ? 0 : count);
        });
    return greatest(counts);
  }

  private static String greatest(Map<String, Integer> counts) {
    return counts.entrySet().stream()
        .max(
            Map.Entry.<String, Integer>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse("");
  }
}

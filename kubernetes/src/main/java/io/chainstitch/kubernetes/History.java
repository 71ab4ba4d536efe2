package io.chainstitch.kubernetes;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;

/** The cluster's addresses, now and in the last hour. Its users lock it. */
final class History {
  private static final long KEPT_MS = TimeUnit.HOURS.toMillis(1);
  private static final long CLEANING_MS = TimeUnit.MINUTES.toMillis(1);

  /** The API cuts its times to whole seconds. */
  static final long API_PRECISION_MS = 1_000;

  private final ListMultimap<String, Holder> holdersByAddress = ArrayListMultimap.create();
  private final ListMultimap<String, Holder> holdersByUid = ArrayListMultimap.create();
  private final ListMultimap<String, Endpoint> endpointsByAddress = ArrayListMultimap.create();
  private final ListMultimap<String, Endpoint> endpointsByService = ArrayListMultimap.create();
  private final ListMultimap<String, Endpoint> endpointsBySlice = ArrayListMultimap.create();
  private long cleanedMs;

  /** These are all the addresses that a pod or a Service has now. It lost any others by then. */
  void hold(String uid, List<Holder> holders, long lostMs) {
    BiPredicate<Holder, Holder> same = (a, b) -> a.address.equals(b.address);
    for (Holder added : replace(holdersByUid.get(uid), holders, same, lostMs)) {
      holdersByAddress.put(added.address, added);
    }
    for (Holder kept : holdersByUid.get(uid)) {
      holders.stream().filter(it -> same.test(it, kept)).forEach(it -> kept.ports = it.ports);
    }
  }

  /** These are all the endpoints that a slice has now. */
  void list(String sliceUid, List<Endpoint> endpoints, long nowMs) {
    BiPredicate<Endpoint, Endpoint> same =
        (a, b) ->
            a.address.equals(b.address)
                && Objects.equals(a.podUid, b.podUid)
                && a.ports.equals(b.ports);
    for (Endpoint added : replace(endpointsBySlice.get(sliceUid), endpoints, same, nowMs)) {
      endpointsByAddress.put(added.address, added);
      endpointsByService.put(added.service, added);
    }
  }

  /**
   * Of two that claim the moment, the later one has it: the end of the earlier may have been seen
   * late. But the later one's start is cut to a second, so an end within that second stands.
   */
  Optional<Holder> holder(String address, long atMs) {
    Holder found = null;
    for (Holder next : holdersByAddress.get(address)) {
      if (next.distanceMs(atMs) == 0 && (found == null || follows(next, found))) {
        found = next;
      }
    }
    return Optional.ofNullable(found);
  }

  /** Also those of other times. */
  List<Endpoint> endpointsAt(String address) {
    return endpointsByAddress.get(address);
  }

  /** Also those of other times. */
  List<Endpoint> endpointsOf(String service) {
    return endpointsByService.get(service);
  }

  List<Holder> currentHolders() {
    return holdersByUid.values().stream().sorted(Comparator.comparing(it -> it.address)).toList();
  }

  Collection<Endpoint> currentEndpoints() {
    return endpointsBySlice.values();
  }

  void forgetOld(long nowMs) {
    if (nowMs - cleanedMs >= CLEANING_MS) {
      cleanedMs = nowMs;
      List.of(holdersByAddress, endpointsByAddress, endpointsByService)
          .forEach(facts -> facts.values().removeIf(fact -> fact.untilMs < nowMs - KEPT_MS));
    }
  }

  private static boolean follows(Holder one, Holder other) {
    boolean isLater = one.fromMs >= other.fromMs;
    Holder earlier = isLater ? other : one;
    Holder later = isLater ? one : other;
    return isLater == earlier.untilMs >= later.fromMs + API_PRECISION_MS;
  }

  /** Ends the current facts that are not among the new ones, and returns those that it added. */
  private static <F extends Fact> List<F> replace(
      List<F> current, List<F> now, BiPredicate<F, F> same, long endMs) {
    for (F fact : current) {
      if (now.stream().noneMatch(it -> same.test(it, fact))) {
        fact.untilMs = endMs;
      }
    }
    current.removeIf(fact -> !fact.isCurrent());
    List<F> added = new ArrayList<>(now);
    added.removeIf(fact -> current.stream().anyMatch(it -> same.test(it, fact)));
    current.addAll(added);
    return added;
  }
}

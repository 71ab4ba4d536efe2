package io.chainstitch.link;

import com.google.common.collect.Ordering;
import io.chainstitch.call.Call;
import io.chainstitch.call.Placeholders;
import io.chainstitch.time.TimeSort;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Links calls in one thread, with the jobs' own {@link Sweep}.
 *
 * <p>Calls go in in {@link Rule#reachOrder()}, so each one's reach is the frontier. Results come
 * out in {@link Call#END_ORDER}. It holds the calls in progress and those sent during them, and no
 * more.
 */
public final class DirectLinker {
  private static final int SMALLEST_BATCH = 2_048;
  private static final Comparator<Unsealed> IN_LIST_ORDER =
      (a, b) -> Call.LIST_ORDER.compare(a.call, b.call);

  private final Rule rule;
  private final Consumer<LinkedCall> results;
  private final Map<String, Host> hosts = new HashMap<>();
  private List<Unsealed> unsealed = new ArrayList<>();
  private @Nullable Call previous;
  private int untilNextSeal = SMALLEST_BATCH;
  private int untilNextCleaning = SMALLEST_BATCH;

  public DirectLinker(Rule rule, Consumer<LinkedCall> results) {
    this.rule = rule;
    this.results = results;
  }

  /** The results of a few calls in any order. */
  public static List<LinkedCall> linkAll(Rule rule, List<Call> calls) {
    List<LinkedCall> results = new ArrayList<>();
    link(rule, Ordering.from(rule.reachOrder()).sortedCopy(calls), results::add);
    return results;
  }

  /** Links all the calls, which are in reach order. */
  public static void link(Rule rule, Iterable<Call> sorted, Consumer<LinkedCall> results) {
    DirectLinker linker = new DirectLinker(rule, results);
    sorted.forEach(linker::add);
    linker.finish();
  }

  public void add(Call call) {
    if (call.equals(previous)) {
      return;
    }
    if (previous != null && rule.reachMs(call) < rule.reachMs(previous)) {
      throw new IllegalArgumentException("calls must come in reach order");
    }
    previous = call;
    Host caller = host(call.srcHost());
    Host callee = host(call.dstHost());
    if (!caller.isPlaceholder) {
      caller.children.add(call);
    }
    if (!callee.isPlaceholder) {
      callee.parents.add(call);
    }
    caller.unsealed++;
    callee.unsealed++;
    unsealed.add(new Unsealed(call, caller, callee));
    untilNextCleaning--;
    if (--untilNextSeal == 0) {
      seal(rule.reachMs(call));
    }
  }

  /** Gives the results that are still held. */
  public void finish() {
    seal(Long.MAX_VALUE);
  }

  /** Gives the results that are complete, since no call to come reaches back before this time. */
  public void seal(long frontierMs) {
    long sealedBeforeMs = rule.sealedBeforeMs(frontierMs);
    List<Unsealed> due = new ArrayList<>();
    List<Unsealed> waiting = new ArrayList<>();
    for (Unsealed one : unsealed) {
      (one.endMs < sealedBeforeMs ? due : waiting).add(one);
    }
    unsealed = waiting;
    int visited = waiting.size();
    for (Unsealed one : TimeSort.sorted(due, one -> one.endMs, IN_LIST_ORDER)) {
      visited += one.caller.parents.unsorted() + one.callee.children.unsorted();
      Side sent = one.caller.parents.sideOf(one.call);
      Side received = one.callee.children.sideOf(one.call);
      one.caller.unsealed--;
      one.callee.unsealed--;
      results.accept(new LinkedCall(sent, received));
    }
    // The more that a seal has to visit, the later the next one, so each call's cost stays level.
    untilNextSeal = Math.max(SMALLEST_BATCH, visited / 2);
    if (untilNextCleaning <= 0) {
      untilNextCleaning = SMALLEST_BATCH;
      for (Iterator<Host> all = hosts.values().iterator(); all.hasNext(); ) {
        int held = all.next().forgetBefore(sealedBeforeMs);
        untilNextCleaning += held / 2;
        if (held == 0) {
          all.remove();
        }
      }
    }
  }

  private Host host(String address) {
    Host host = hosts.get(address);
    if (host == null) {
      host = new Host(address);
      hosts.put(address, host);
    }
    return host;
  }

  private static final class Unsealed {
    final Call call;
    final long endMs;
    final Host caller;
    final Host callee;

    Unsealed(Call call, Host caller, Host callee) {
      this.call = call;
      this.endMs = call.endMs();
      this.caller = caller;
      this.callee = callee;
    }
  }

  private final class Host {
    final Sweep parents = Sweep.forParents(rule, Collections.emptyList());
    final Sweep children = Sweep.forChildren(rule, Collections.emptyList());
    final boolean isPlaceholder;
    int unsealed;

    Host(String address) {
      isPlaceholder = Placeholders.contains(address);
    }

    /** Drops the calls that no unsealed call can link to, and returns how many are still held. */
    int forgetBefore(long sealedBeforeMs) {
      Candidates received = parents.forgetEndedBefore(sealedBeforeMs - rule.clockSkewMs());
      long earliestMs = sealedBeforeMs;
      for (int at = 0; at < received.size(); at++) {
        earliestMs = Math.min(earliestMs, rule.reachMs(received.call(at)));
      }
      Candidates sent = children.forgetEndedBefore(earliestMs);
      return received.size() + sent.size() + unsealed;
    }
  }
}

package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.call.Placeholders;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One host's attempt at a step. A request that is still in progress is not on the edge topic yet,
 * but each sent side says how many parents it has. The host cuts its step short before the first
 * child that misses one, and goes on from there next time. So a long request delays only the calls
 * that it may have made.
 */
final class Attempt {
  /** The first byte of the entry that says where a host's last step was cut short. */
  static final int KIND = 3;

  private static final long CUT_BY_MS = 500;
  private static final Comparator<Call> BY_START_AND_END =
      Comparator.comparingLong(Call::startMs).thenComparingLong(Call::endMs);

  private final Rule rule;
  private final String host;
  private final long triedEndMs;
  private final List<Parent> parents = new ArrayList<>();
  private final List<Child> children = new ArrayList<>();
  private long previousEndMs;

  Attempt(Rule rule, String host, long triedEndMs) {
    this.rule = rule;
    this.host = host;
    this.triedEndMs = triedEndMs;
    previousEndMs = triedEndMs - Steps.LENGTH_MS;
  }

  void add(HostCall call) {
    if (call instanceof Child) {
      children.add((Child) call);
    } else if (!Placeholders.contains(host)) {
      // A placeholder stands for many hosts, and the rule links nothing at one.
      parents.add((Parent) call);
    }
  }

  /** Reads the rest of its entry, after the host. */
  void resume(ByteReader in) {
    previousEndMs = in.readVarLong();
  }

  /** Gives the calls that the next attempt needs to {@code held}. */
  void run(ParentChooser.Store store, Consumer<Choice> choices, Consumer<HostCall> held) {
    long endMs = safeEndMs(store);
    if (endMs < triedEndMs) {
      store.hold(triedEndMs, out -> out.writeByte(KIND).writeString(host).writeVarLong(endMs));
      long dueBeforeMs = endMs > previousEndMs ? endMs : Long.MIN_VALUE;
      holdUnlessDue(parents, dueBeforeMs, held);
      holdUnlessDue(children, dueBeforeMs, held);
    }
    new HostStep(rule, host, previousEndMs, endMs, parents, children).run(store, choices, held);
  }

  private <T extends HostCall> void holdUnlessDue(
      List<T> calls, long beforeMs, Consumer<HostCall> held) {
    Predicate<T> isLater = call -> Steps.dueMs(rule, call.call) >= beforeMs;
    calls.stream().filter(isLater).forEach(held);
    calls.removeIf(isLater);
  }

  /** The latest end of a step in which every child has its parents, also those of the lookahead. */
  private long safeEndMs(ParentChooser.Store store) {
    long earliestMs = Math.max(previousEndMs, Steps.surelyRunByMs(rule, triedEndMs));
    long endMs = endsWithOrphan() && serves(store) ? earliestMs : triedEndMs;
    // A child in the last moments may have a parent in the next step, and waits for it by itself.
    while (endMs > earliestMs && missesParent(endMs - rule.clockSkewMs())) {
      endMs -= CUT_BY_MS;
    }
    return Math.max(endMs, earliestMs);
  }

  /**
   * Whether a child that started before this time does. A parent in progress ends after all that
   * are at hand, so if it contains any, it contains the last to start or one that outlasts that.
   */
  private boolean missesParent(long beforeMs) {
    Call last = lastChildBefore(beforeMs);
    if (last == null) {
      return false;
    }
    List<Call> around = new ArrayList<>();
    for (Parent parent : parents) {
      if (parent.call.startMs() - rule.clockSkewMs() <= last.startMs()
          && parent.call.endMs() + rule.clockSkewMs() >= last.endMs()) {
        around.add(parent.call);
      }
    }
    for (Child child : children) {
      Call call = child.call;
      if (call.startMs() < beforeMs
          && call.endMs() >= last.endMs()
          && around.stream().filter(it -> rule.contains(it, call)).count() < child.parentCount) {
        return true;
      }
    }
    return false;
  }

  /**
   * A child on another clock may start before its parent, which its sent side then does not count.
   * Any later child would, so only the last ones are in doubt. The whole step then waits, since
   * {@link Clocks} needs all that it can get of such a quiet host.
   */
  private boolean endsWithOrphan() {
    Call last = lastChildBefore(Long.MAX_VALUE);
    for (int at = 0; last != null && at < children.size(); at++) {
      Child child = children.get(at);
      long startMs = child.call.startMs();
      if (child.parentCount == 0
          && !Clocks.isOfOneCapture(child)
          && startMs >= last.startMs() - Clocks.REACH_MS
          && startMs < triedEndMs - Steps.LOOKAHEAD_MS) {
        return true;
      }
    }
    return false;
  }

  private boolean serves(ParentChooser.Store store) {
    if (!parents.isEmpty()) {
      return true;
    }
    StoredModel model = store.model(host);
    return model != null && !model.isExpiredAt(triedEndMs);
  }

  private @Nullable Call lastChildBefore(long beforeMs) {
    Call last = null;
    for (Child child : children) {
      if (child.call.startMs() < beforeMs
          && (last == null || BY_START_AND_END.compare(child.call, last) > 0)) {
        last = child.call;
      }
    }
    return last;
  }
}

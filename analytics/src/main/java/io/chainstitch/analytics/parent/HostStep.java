package io.chainstitch.analytics.parent;

import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** One host's calls in one step: it settles what is due, learns from it, and holds the rest. */
final class HostStep {
  /** With so many children a new host does not wait for more. */
  private static final int ENOUGH_TO_START = 5_000;

  /** A root is headless if at most this share of its host's other calls are roots. */
  private static final double HEADLESS_UP_TO = 0.5;

  private static final long CHECK_CLOCKS_EVERY_MS = 12 * Steps.LENGTH_MS;

  private final Rule rule;
  private final String host;
  private final long previousEndMs;
  private final long stepEndMs;
  private final long settleBeforeMs;
  private final List<Parent> parents;
  private final List<Child> children;
  private final List<Child> unsettled = new ArrayList<>();

  HostStep(
      Rule rule,
      String host,
      long previousEndMs,
      long stepEndMs,
      List<Parent> parents,
      List<Child> children) {
    this.rule = rule;
    this.host = host;
    this.previousEndMs = previousEndMs;
    this.stepEndMs = stepEndMs;
    this.parents = parents;
    this.children = children;
    settleBeforeMs = stepEndMs - Steps.LOOKAHEAD_MS;
  }

  /** Gives the calls that the next step needs to {@code held}. */
  void run(ParentChooser.Store store, Consumer<Choice> choices, Consumer<HostCall> held) {
    boolean warmingUp = false;
    if (!children.isEmpty()) {
      HostModel model = HostModel.load(store.model(host), stepEndMs);
      warmingUp = model.isNew() && isWorthWarmingUp();
      if (!warmingUp) {
        sortDistinct(children, Child.SENDING_ORDER);
        sortDistinct(parents, (a, b) -> Call.LIST_ORDER.compare(a.call, b.call));
        choose(model, store, choices);
      }
    }
    for (Child child : warmingUp ? children : unsettled) {
      held.accept(child);
      child.followers.forEach(held);
    }
    for (Child child : unsettled) {
      if (child.mayGoOn) {
        child.candidates.forEach(candidate -> candidate.parent.awaited = true);
      }
    }
    for (Parent parent : parents) {
      if (warmingUp || parent.awaited || Steps.childMayYetCome(rule, parent.call, stepEndMs)) {
        parent.bequeath();
        held.accept(parent);
      }
    }
  }

  private boolean isWorthWarmingUp() {
    boolean mayWait = !parents.isEmpty() && children.size() < ENOUGH_TO_START;
    for (Child child : children) {
      mayWait &= mayWait(child);
    }
    return mayWait;
  }

  private void choose(HostModel model, ParentChooser.Store store, Consumer<Choice> choices) {
    // A host that only starts chains, as clients do, needs no model.
    boolean serves = !parents.isEmpty() || !model.isEmpty();
    if (serves) {
      boolean isThorough =
          model.isNew()
              || Math.floorMod(stepEndMs, CHECK_CLOCKS_EVERY_MS) < stepEndMs - previousEndMs;
      if (model.clocks.correct(rule, parents, children, this::isDue, isThorough)) {
        model.forgetTimes();
      }
      model.peers.name(parents, children);
    }
    ParentIndex index = new ParentIndex(rule, parents);
    List<Child> weighed =
        findCandidates(
            serves ? new Stretches(index, model.habits, stepEndMs).join(children) : children,
            index);
    Weighing weighing = new Weighing(model, index, weighed, this::isDue);
    if (serves) {
      weighing.choose(learnedBeforeMs(model), Micros.ofMs(stepEndMs) - 1);
    }
    int linked = 0;
    int roots = 0;
    for (Child child : weighed) {
      linked += child.chosen == null ? 0 : 1;
      roots += child.chosen == null && !child.ownAsRoot ? 1 : 0;
    }
    double rootShare = model.rootShare(roots, linked);
    for (Child child : weighed) {
      if (isDue(child)) {
        weighing.learn(child);
        settle(child, rootShare, weighing, choices);
      } else {
        linked -= child.chosen == null ? 0 : 1;
        roots -= child.chosen == null && !child.ownAsRoot ? 1 : 0;
      }
    }
    if (serves) {
      teach(model);
      store.saveModel(host, model.save(roots, linked));
    }
  }

  /** Returns the children that do not wait for a parent of a later step. */
  private List<Child> findCandidates(List<Child> all, ParentIndex index) {
    List<Child> weighed = new ArrayList<>(all.size());
    for (Child child : all) {
      boolean waits =
          !index.findCandidates(child) && Steps.parentMayYetCome(rule, child.call, stepEndMs);
      if (waits || !isDue(child)) {
        unsettled.add(child);
      }
      if (!waits) {
        weighed.add(child);
      }
    }
    return weighed;
  }

  private static void settle(
      Child child, double rootShare, Weighing weighing, Consumer<Choice> choices) {
    double confidence;
    boolean headless = false;
    if (child.chosen != null) {
      confidence = child.chosen.confidence;
    } else if (child.ownClaim > 0) {
      confidence = child.ownChance;
    } else if (child.unweighed > 0) {
      // The edge topic has lost the received sides of its parents.
      confidence = 0;
      headless = true;
    } else {
      headless = rootShare <= HEADLESS_UP_TO;
      confidence = headless ? rootShare : 1;
    }
    choices.accept(new Choice(child, child, confidence, headless, weighing));
    for (Child follower : child.followers) {
      choices.accept(new Choice(follower, child, confidence, headless, weighing));
    }
  }

  private void teach(HostModel model) {
    long learnedBeforeMs = learnedBeforeMs(model);
    for (Parent parent : parents) {
      parent.taken.removeIf(child -> !isDue(child));
      parent.teach(
          model, parent.call.endMs() >= learnedBeforeMs && parent.call.endMs() < settleBeforeMs);
      parent.settle();
    }
  }

  private long learnedBeforeMs(HostModel model) {
    return model.isNew() ? Long.MIN_VALUE : previousEndMs - Steps.LOOKAHEAD_MS;
  }

  /** A stretch that may go on waits for as long as its first call can. */
  private boolean isDue(Child child) {
    return Steps.dueMs(rule, child.call) < settleBeforeMs && !(child.mayGoOn && mayWait(child));
  }

  private boolean mayWait(Child child) {
    return Steps.dueMs(rule, child.call) >= stepEndMs - Steps.WARM_UP_MS;
  }

  /** A detector that starts again without its state can write a side twice. */
  private static <T extends HostCall> void sortDistinct(List<T> list, Comparator<T> order) {
    list.sort(order);
    int kept = Math.min(1, list.size());
    for (int at = 1; at < list.size(); at++) {
      if (!list.get(at).call.equals(list.get(kept - 1).call)) {
        list.set(kept++, list.get(at));
      }
    }
    list.subList(kept, list.size()).clear();
  }
}

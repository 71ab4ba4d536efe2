package io.chainstitch.analytics.parent;

import static java.util.Objects.requireNonNull;

import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** One host's calls in one step: it settles what is due, learns from it, and holds the rest. */
final class HostStep {
  /** With so many children a new host does not wait for more. */
  private static final int ENOUGH_TO_START = 5_000;

  /** A root is headless if at most this share of its host's other calls are roots. */
  private static final double HEADLESS_UP_TO = 0.5;

  private final Rule rule;
  private final String host;
  private final long stepEndMs;
  private final long settleBeforeMs;
  private final List<Parent> parents = new ArrayList<>();
  private final List<Child> children = new ArrayList<>();
  private final List<Child> roots = new ArrayList<>();
  private final List<Child> linked = new ArrayList<>();
  private final List<Child> unsettled = new ArrayList<>();

  HostStep(Rule rule, String host, long stepEndMs) {
    this.rule = rule;
    this.host = host;
    this.stepEndMs = stepEndMs;
    settleBeforeMs = stepEndMs - Steps.LOOKAHEAD_MS;
  }

  void add(Parent parent) {
    parents.add(parent);
  }

  void add(Child child) {
    children.add(child);
  }

  void run(ParentChooser.Store store, Consumer<Choice> choices) {
    boolean warmingUp = false;
    if (!children.isEmpty()) {
      findCandidates();
      HostModel model = HostModel.load(store.model(host), stepEndMs);
      warmingUp = model.isNew() && isWorthWarmingUp();
      if (!warmingUp) {
        choose(model, choices);
        save(model, store);
      }
    }
    for (Child child : warmingUp ? children : unsettled) {
      store.hold(stepEndMs, child::writeTo);
    }
    for (Parent parent : parents) {
      if (warmingUp || Steps.childMayYetCome(rule, parent.call, stepEndMs)) {
        store.hold(stepEndMs, parent::writeTo);
      }
    }
  }

  private void findCandidates() {
    sortDistinct(children, Child.SENDING_ORDER, child -> child.call);
    sortDistinct(parents, (a, b) -> Call.LIST_ORDER.compare(a.call, b.call), parent -> parent.call);
    ParentIndex index = new ParentIndex(rule, parents);
    List<Parent> found = new ArrayList<>();
    for (Child child : children) {
      found.clear();
      boolean waits =
          !index.find(child, found) && Steps.parentMayYetCome(rule, child.call, stepEndMs);
      if (waits || !isDue(child)) {
        unsettled.add(child);
      }
      if (!waits) {
        found.forEach(parent -> Candidate.link(parent, child));
        (found.isEmpty() ? roots : linked).add(child);
      }
    }
  }

  private boolean isWorthWarmingUp() {
    boolean mayWait = !linked.isEmpty() && linked.size() < ENOUGH_TO_START;
    for (Child child : children) {
      mayWait &= Steps.dueMs(rule, child.call) >= stepEndMs - Steps.WARM_UP_MS;
    }
    return mayWait;
  }

  /** Leaves only the settled calls in the lists of roots and of linked children. */
  private void choose(HostModel model, Consumer<Choice> choices) {
    double rootShare = model.rootShare(roots.size(), linked.size());
    model.peers.name(parents, linked);
    if (!linked.isEmpty()) {
      new Matching(model, parents, linked, Micros.ofMs(stepEndMs) - 1).solve();
    }
    roots.removeIf(child -> !isDue(child));
    linked.removeIf(child -> !isDue(child));
    for (Child root : roots) {
      if (root.unweighed > 0) {
        // The edge topic has lost the received sides of its parents.
        choices.accept(new Choice(root, 0, true));
      } else {
        boolean headless = rootShare <= HEADLESS_UP_TO;
        choices.accept(new Choice(root, headless ? rootShare : 1, headless));
      }
    }
    for (Child child : linked) {
      choices.accept(new Choice(child, requireNonNull(child.chosen).confidence, false));
    }
  }

  /**
   * Learns from what was settled. A host that only starts chains, as clients do, needs no model.
   */
  private void save(HostModel model, ParentChooser.Store store) {
    long learnedBeforeMs = model.isNew() ? Long.MIN_VALUE : settleBeforeMs - Steps.LENGTH_MS;
    for (Parent parent : parents) {
      parent.taken.removeIf(child -> !isDue(child));
      parent.teach(
          model, parent.call.endMs() >= learnedBeforeMs && parent.call.endMs() < settleBeforeMs);
      parent.settle();
    }
    if (!linked.isEmpty() || !model.isNew()) {
      store.saveModel(host, model.save(roots.size(), linked.size()));
    }
  }

  private boolean isDue(Child child) {
    return Steps.dueMs(rule, child.call) < settleBeforeMs;
  }

  /** A detector that starts again without its state can write a side twice. */
  private static <T> void sortDistinct(List<T> list, Comparator<T> order, Function<T, Call> call) {
    list.sort(order);
    int kept = Math.min(1, list.size());
    for (int at = 1; at < list.size(); at++) {
      if (!call.apply(list.get(at)).equals(call.apply(list.get(kept - 1)))) {
        list.set(kept++, list.get(at));
      }
    }
    list.subList(kept, list.size()).clear();
  }
}

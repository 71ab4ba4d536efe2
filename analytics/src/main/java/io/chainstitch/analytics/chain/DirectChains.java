package io.chainstitch.analytics.chain;

import io.chainstitch.analytics.parent.Choice;
import io.chainstitch.analytics.parent.ParentChooser;
import io.chainstitch.analytics.parent.Steps;
import io.chainstitch.analytics.parent.StoredModel;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.time.Slices;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the job's chooser and stitcher with no Flink, and so gives the job's chains.
 *
 * <p>Hosts are independent, so their steps run on all cores while the caller goes on adding. The
 * consumers are called on the caller's thread, in an order that depends on the results alone.
 */
public final class DirectChains {
  /** A step decodes one group's calls at a time on each core, and the others stay compact. */
  private static final int GROUPS = 256;

  /** The steps that are usually left when the results end. */
  private static final int LAST_STEPS = 2;

  /** The common pool leaves a core to its caller. Idle threads end by themselves. */
  private static final ForkJoinPool CORES = new ForkJoinPool();

  private final Rule rule;
  private final List<HostGroup> groups = new ArrayList<>();
  private final HeapShelf links = new HeapShelf(Slices.LENGTH_MS);
  private final Stitcher stitcher;
  private final @Nullable Consumer<Choice> choices;
  private long steppingBeforeMs = Long.MIN_VALUE;
  private long completeBeforeMs = Long.MIN_VALUE;

  public DirectChains(Rule rule, Consumer<Chain> chains) {
    this(rule, null, chains);
  }

  /** Also shows each choice of a parent, before the chain that it goes into. */
  public DirectChains(Rule rule, @Nullable Consumer<Choice> choices, Consumer<Chain> chains) {
    this.rule = rule;
    this.choices = choices;
    stitcher = new Stitcher(Stitcher.Round.LAST, links, links, chains);
    while (groups.size() < GROUPS) {
      groups.add(new HostGroup());
    }
  }

  /** Takes a result. Results must come in order of their ends. */
  public void add(LinkedCall result) {
    advanceTo(result.call().endMs());
    add(result.sent());
    add(result.received());
  }

  /** Every result that ended before this time has been added. */
  public void advanceTo(long sealedBeforeMs) {
    long readyBeforeMs = Steps.readyBeforeMs(rule, sealedBeforeMs);
    if (readyBeforeMs > steppingBeforeMs) {
      advance(readyBeforeMs);
    }
  }

  /**
   * Another, for other results, that starts from what this one has learned and does not change it.
   */
  public DirectChains trial(Consumer<Chain> chains) {
    DirectChains trial = new DirectChains(rule, chains);
    for (int at = 0; at < GROUPS; at++) {
      groups.get(at).collect();
      trial.groups.get(at).models.putAll(groups.get(at).models);
    }
    return trial;
  }

  public boolean hasModels() {
    groups.forEach(HostGroup::collect);
    return groups.stream().anyMatch(group -> !group.models.isEmpty());
  }

  /** Gives the chains that are still held. */
  public void finish() {
    // A step at a time, so that stitching does not wait for all of them.
    for (int left = LAST_STEPS; left > 0 && steppingBeforeMs > Long.MIN_VALUE; left--) {
      advance(steppingBeforeMs + Steps.LENGTH_MS);
    }
    advance(Long.MAX_VALUE);
    groups.forEach(HostGroup::collect);
    stitchBefore(Long.MAX_VALUE);
  }

  /** Every chain whose hops all ended before this time has been given. */
  public long completeBeforeMs() {
    return completeBeforeMs;
  }

  private void add(Side side) {
    HostGroup group = groups.get(Math.floorMod(side.host().hashCode(), GROUPS));
    group.arrivals.file(side.call().startMs(), out -> ParentChooser.writeEntry(side, out));
  }

  /** Starts the steps before this time, and meanwhile stitches the links of the earlier ones. */
  private void advance(long beforeMs) {
    long chosenBeforeMs = steppingBeforeMs;
    for (HostGroup group : groups) {
      group.collect();
      chosenBeforeMs = Math.min(chosenBeforeMs, group.heldFromMs);
      group.start(beforeMs);
    }
    if (chosenBeforeMs > Long.MIN_VALUE) {
      stitchBefore(Slices.startOf(chosenBeforeMs));
    }
    steppingBeforeMs = beforeMs;
  }

  private void stitchBefore(long beforeMs) {
    for (long sliceMs = links.firstMs(); sliceMs < beforeMs; sliceMs = links.firstMs()) {
      stitcher.seal(sliceMs, links.take(sliceMs), Long.MAX_VALUE);
    }
    completeBeforeMs = beforeMs;
  }

  /** While its steps run, the caller touches only the arrivals. */
  private final class HostGroup implements ParentChooser.Store {
    private final HeapShelf arrivals = new HeapShelf(Steps.LENGTH_MS);
    private final HeapShelf calls = new HeapShelf(Steps.LENGTH_MS);
    private final HeapShelf newLinks = new HeapShelf(Slices.LENGTH_MS);
    private final Map<String, StoredModel> models = new HashMap<>();
    private @Nullable ForkJoinTask<?> running;
    private long heldFromMs = Long.MAX_VALUE;

    void start(long beforeMs) {
      arrivals.moveTo(calls, beforeMs);
      if (calls.firstMs() >= beforeMs) {
        return;
      }
      if (choices == null) {
        running = CORES.submit(() -> step(beforeMs));
      } else {
        // A choice keeps its host's whole step alive, so those that are shown do not pile up.
        step(beforeMs);
      }
    }

    void collect() {
      if (running != null) {
        running.join();
        running = null;
      }
      newLinks.moveTo(links, Long.MAX_VALUE);
    }

    private void step(long beforeMs) {
      ParentChooser chooser = new ParentChooser(rule, this, this::accept);
      for (long stepMs = calls.firstMs(); stepMs < beforeMs; stepMs = calls.firstMs()) {
        heldFromMs = chooser.step(stepMs, calls.take(stepMs), Long.MAX_VALUE);
      }
      long runByMs = Steps.surelyRunByMs(rule, beforeMs);
      models.values().removeIf(model -> model.isExpiredAt(runByMs));
    }

    private void accept(Choice choice) {
      if (choices != null) {
        choices.accept(choice);
      }
      Stitcher.file(choice, newLinks);
    }

    @Override
    public @Nullable StoredModel model(String host) {
      return models.get(host);
    }

    @Override
    public void saveModel(String host, StoredModel model) {
      models.put(host, model);
    }

    @Override
    public void hold(long timeMs, Consumer<ByteWriter> entry) {
      calls.file(timeMs, entry);
    }
  }
}

package io.chainstitch.analytics.chain;

import io.chainstitch.analytics.parent.Choice;
import io.chainstitch.analytics.parent.ParentChooser;
import io.chainstitch.analytics.parent.Steps;
import io.chainstitch.analytics.parent.StoredModel;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.flink.SliceOperator;
import io.chainstitch.flink.SliceStore;
import io.chainstitch.link.Rule;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.AbstractKeyedStateBackend;
import org.apache.flink.runtime.state.KeyGroupRange;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * Runs the {@link ParentChooser} on each shard of hosts, and hands the links to an {@link Outbox}.
 *
 * <p>There are three times here, whose arithmetic is in {@link Steps}. The watermark that comes in
 * says which sides are sealed. The timers run on a clock behind it, which moves in whole steps. The
 * watermarks that go out are behind that, and say which links have been sent.
 *
 * <p>A step of many new hosts takes long, and a checkpoint cannot pass while it runs. So a timer
 * only puts its shard in line, and the line is worked off in <em>turns</em>, between which input
 * and checkpoints get through. When a step runs makes no difference to its choices.
 */
final class ChooseOperator extends SliceOperator<Parcel> {
  private static final long serialVersionUID = 1L;
  private static final long EXPIRE_EVERY_MS = StoredModel.IDLE_LIMIT_MS / 6;

  /** A turn lasts this long, and again for each step that it is behind, which slows the input. */
  static final long TURN_MS = 250;

  private static final long LONGEST_TURN_MS = 4_000;
  private static final long PAUSE_MS = 25;
  private static final long NOT_KNOWN = Long.MAX_VALUE;

  private final Shards shards;

  /** The shards' keys by the start of the step that they wait for. */
  private transient NavigableMap<Long, Set<Integer>> line;

  /** Between turns, each place in the line has a timer here, so that a checkpoint holds it. */
  private transient InternalTimerService<VoidNamespace> places;

  /** The shards that a flush has still to go through. */
  private transient Deque<Integer> unflushed;

  /**
   * The outbox hears of the steps that end after this, each once: a long call comes to a step that
   * has run. After a restore it starts at the first clock, as those steps may have run in part.
   */
  private transient long reportedUntilMs;

  private transient long flushingBeforeMs;
  private transient long clockMs;
  private transient boolean turnIsSet;

  private transient SliceStore calls;
  private transient MapState<String, StoredModel> models;
  private transient ListState<Long> savedRule;
  private transient Outbox outbox;
  private transient Rule rule;
  private transient long sealedBeforeMs;
  private transient long flushedBeforeMs;
  private transient long nextExpiryMs;
  private transient Counter chosen;
  private transient Counter doubtful;
  private transient Counter behind;

  ChooseOperator(Shards shards) {
    super(Steps.LENGTH_MS);
    this.shards = shards;
  }

  /** The source repeats the rule before its first watermark, but not before a drain's last. */
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    savedRule =
        context
            .getOperatorStateStore()
            .getUnionListState(new ListStateDescriptor<>("rule", Types.LONG));
    Iterator<Long> saved = savedRule.get().iterator();
    rule = saved.hasNext() ? rule(saved.next(), saved.next()) : Rule.DEFAULT;
    reportedUntilMs = context.isRestored() ? NOT_KNOWN : Long.MIN_VALUE;
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    savedRule.update(Arrays.asList(rule.maxLatencyMs(), rule.clockSkewMs()));
    super.snapshotState(context);
  }

  @Override
  public void open() throws Exception {
    super.open();
    calls = openStore("calls");
    models =
        getRuntimeContext()
            .getMapState(
                new MapStateDescriptor<>(
                    "models", Types.STRING, CodecType.of(new StoredModel.Format())));
    ValueStateDescriptor<Long> toldBefore = new ValueStateDescriptor<>("told-before", Types.LONG);
    outbox = new Outbox(shards, getRuntimeContext().getState(toldBefore), output);
    line = new TreeMap<>();
    places = getInternalTimerService("line", VoidNamespaceSerializer.INSTANCE, this);
    unflushed = new ArrayDeque<>();
    flushingBeforeMs = Long.MIN_VALUE;
    clockMs = Long.MIN_VALUE;
    sealedBeforeMs = Long.MIN_VALUE;
    flushedBeforeMs = Long.MIN_VALUE;
    nextExpiryMs = Long.MIN_VALUE;
    Metrics metrics = new Metrics(getMetricGroup());
    chosen = metrics.counter("parentsChosen");
    doubtful = metrics.counter("parentsDoubtful");
    behind = metrics.counter("callsBehind");
    metrics.gauge("sidesHeld", calls::entries);
  }

  @Override
  public void processElement(StreamRecord<Parcel> element) throws Exception {
    Parcel parcel = element.getValue();
    if (parcel.kind() == HostAddresser.SIDE) {
      file(calls, parcel.timeMs(), parcel::writeContentsTo);
    } else if (parcel.kind() == HostAddresser.RULE) {
      ByteReader in = parcel.contents();
      rule = rule(in.readVarLong(), in.readVarLong());
    } else if (parcel.timeMs() > flushedBeforeMs) {
      flushedBeforeMs = parcel.timeMs();
      carryOn();
    }
  }

  @Override
  public void processWatermark(Watermark watermark) throws Exception {
    if (watermark.getTimestamp() < Long.MAX_VALUE) {
      sealedBeforeMs = watermark.getTimestamp() + 1;
      carryOn();
    } else {
      sealedBeforeMs = Long.MAX_VALUE;
      work(Long.MAX_VALUE);
      output.emitWatermark(watermark);
    }
  }

  @Override
  protected void seal(long stepMs, long limitMs) {
    line.computeIfAbsent(stepMs, unused -> new LinkedHashSet<>()).add((Integer) getCurrentKey());
  }

  /** Notes a flush that is due, and takes a turn unless this is the pause before one. */
  private void carryOn() throws Exception {
    if (flushedBeforeMs == sealedBeforeMs && flushedBeforeMs > flushingBeforeMs) {
      if (!unflushed.isEmpty()) {
        work(Long.MAX_VALUE);
      }
      flushingBeforeMs = flushedBeforeMs;
      ownKeyGroups().forEach(group -> unflushed.add(shards.keyOfGroup(group)));
    }
    if (!turnIsSet) {
      takeTurn();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if a timer throws.
  private void takeTurn() throws Exception {
    long behindMs = line.isEmpty() ? 0 : Math.max(0, clockMs - line.firstKey());
    long turnMs = Math.min(LONGEST_TURN_MS, TURN_MS * (1 + behindMs / Steps.LENGTH_MS));
    turnIsSet = !work(nowMs() + turnMs);
    if (turnIsSet) {
      for (Map.Entry<Long, Set<Integer>> step : line.entrySet()) {
        for (int key : step.getValue()) {
          setCurrentKey(key);
          places.registerEventTimeTimer(VoidNamespace.INSTANCE, step.getKey());
        }
      }
      getProcessingTimeService().registerTimer(nowMs() + PAUSE_MS, unused -> takeTurn());
    }
  }

  /** Runs steps and flushes until this processing time, and returns whether none are left. */
  private boolean work(long untilMs) throws Exception {
    while (advanceClock()) {
      if (nowMs() >= untilMs) {
        return false;
      }
      if (line.isEmpty()) {
        flushNextShard();
      } else {
        stepNextShard();
      }
    }
    if (clockMs >= nextExpiryMs) {
      expireModels();
    }
    return true;
  }

  /** Lines up what is due, says which links have been sent, and returns whether there is work. */
  private boolean advanceClock() throws Exception {
    // A flush runs on the steps that were not ready at its time, so the clock waits for it.
    long beforeMs = unflushed.isEmpty() ? sealedBeforeMs : flushingBeforeMs;
    if (beforeMs == Long.MIN_VALUE) {
      return false;
    }
    boolean last = beforeMs == Long.MAX_VALUE;
    clockMs = last ? Long.MAX_VALUE : Steps.readyBeforeMs(rule, beforeMs);
    getTimeServiceManager()
        .orElseThrow(IllegalStateException::new)
        .advanceWatermark(new Watermark(last ? Long.MAX_VALUE : clockMs - 1));
    reportedUntilMs = reportedUntilMs == NOT_KNOWN ? clockMs : reportedUntilMs;
    long steppedBeforeMs = line.isEmpty() ? clockMs : line.firstKey();
    if (!last && steppedBeforeMs > reportedUntilMs) {
      reportedUntilMs = steppedBeforeMs;
      outbox.stepped(rule, steppedBeforeMs);
    }
    return !line.isEmpty() || !unflushed.isEmpty();
  }

  private void stepNextShard() throws Exception {
    long stepMs = line.firstKey();
    Iterator<Integer> keys = line.firstEntry().getValue().iterator();
    setCurrentKey(keys.next());
    keys.remove();
    if (!keys.hasNext()) {
      line.remove(stepMs);
    }
    step(stepMs, Long.MAX_VALUE);
  }

  private void step(long stepMs, long endedBeforeMs) throws Exception {
    ParentChooser chooser = new ParentChooser(rule, new Store(), this::send);
    outbox.begin(rule, stepMs + Steps.LENGTH_MS);
    outbox.end(chooser.step(stepMs, calls.take(stepMs), endedBeforeMs));
  }

  /**
   * Runs the steps that are not yet ready, on the calls from before the flush. No later call can
   * link to those. If the stream has already gone on, the steps will run in the usual way.
   */
  private void flushNextShard() throws Exception {
    setCurrentKey(unflushed.remove());
    long untilMs = Steps.doneByMs(rule, flushingBeforeMs);
    for (long stepMs = clockMs; stepMs < untilMs; stepMs += Steps.LENGTH_MS) {
      step(stepMs, flushingBeforeMs);
    }
    if (unflushed.isEmpty()) {
      outbox.flushed(flushingBeforeMs);
    }
  }

  private long nowMs() {
    return getProcessingTimeService().getCurrentProcessingTime();
  }

  private void expireModels() throws Exception {
    for (int group : ownKeyGroups()) {
      setCurrentKey(shards.keyOfGroup(group));
      for (Iterator<Map.Entry<String, StoredModel>> all = models.iterator(); all.hasNext(); ) {
        if (all.next().getValue().isExpiredAt(Steps.surelyRunByMs(rule, clockMs))) {
          all.remove();
        }
      }
      if (models.isEmpty()) {
        models.clear();
      }
    }
    nextExpiryMs = Math.min(clockMs, Long.MAX_VALUE - EXPIRE_EVERY_MS) + EXPIRE_EVERY_MS;
  }

  private KeyGroupRange ownKeyGroups() {
    return ((AbstractKeyedStateBackend<?>) getKeyedStateBackend()).getKeyGroupRange();
  }

  private void send(Choice choice) {
    if (choice.parent() != null) {
      chosen.inc();
      doubtful.inc(choice.confidence() < SureLinks.FROM ? 1 : 0);
    }
    behind.inc(outbox.isBehind(choice.call()) ? 1 : 0);
    outbox.send(choice);
  }

  private static Rule rule(long maxLatencyMs, long clockSkewMs) {
    return new Rule(maxLatencyMs, clockSkewMs, Rule.DEFAULT_MAX_LINKS);
  }

  /** The current shard's state. */
  private final class Store implements ParentChooser.Store {
    @Override
    public @Nullable StoredModel model(String host) {
      try {
        return models.get(host);
      } catch (Exception e) {
        throw new FlinkRuntimeException("cannot read a host's model", e);
      }
    }

    @Override
    public void saveModel(String host, StoredModel model) {
      try {
        models.put(host, model);
      } catch (Exception e) {
        throw new FlinkRuntimeException("cannot store a host's model", e);
      }
    }

    @Override
    public void hold(long timeMs, Consumer<ByteWriter> entry) {
      try {
        file(calls, timeMs, entry);
      } catch (Exception e) {
        throw new FlinkRuntimeException("cannot store a call", e);
      }
    }

    @Override
    public void staysOpen(Call parent) {
      outbox.tellOpen(parent);
    }
  }
}

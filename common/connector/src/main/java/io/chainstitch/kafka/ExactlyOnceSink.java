package io.chainstitch.kafka;

import com.google.common.collect.Iterables;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.Metrics;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import io.chainstitch.time.Slices;
import io.chainstitch.time.TimeRange;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Collectors;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSink;
import org.apache.flink.streaming.connectors.kafka.FlinkKafkaException;
import org.apache.flink.streaming.connectors.kafka.KafkaSerializationSchema;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes to several topics in one transaction for each checkpoint.
 *
 * <p>It adds to Flink's producer: a message can go to every partition; a restore finds out whether
 * the checkpoint's transactions were committed, where Flink's presumes that they were; and a user's
 * mistake fails the job once.
 */
public final class ExactlyOnceSink extends PrefixedProducer<Output> {
  private static final long serialVersionUID = 2L;
  private static final Logger LOG = LoggerFactory.getLogger(ExactlyOnceSink.class);
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final Duration SHORT_PATIENCE = Duration.ofSeconds(10);

  /** Two copies of a job fence each other at every start, and so within this of one. */
  private static final long YOUNG_MS = 120_000;

  private final Records records;
  private final Properties userProperties;
  private final long timeoutMs;
  private final long clockSkewMs;
  private final boolean acceptLoss;

  private transient ListState<Witness> witnessState;
  private transient Map<Long, Witness> witnessesByCheckpoint;
  private transient long startedAtMs;
  private transient long transactionBeganAtMs;
  private transient volatile @Nullable RecordMetadata lastWritten;

  /** A sink sees the watermark only through this. Null until the transaction's first output. */
  private transient @Nullable Context watermarks;

  private transient long firstWatermarkMs;

  private ExactlyOnceSink(Records records, TransactionalIds ids, JobOptions options) {
    super(records.names.values().iterator().next(), records, producerProperties(options), ids);
    this.records = records;
    userProperties = options.pipeline().clientProperties();
    timeoutMs = options.transactionTimeoutMs();
    clockSkewMs = options.rule().clockSkewMs();
    acceptLoss = options.acceptLostTransactions();
  }

  /**
   * Adds a sink for the given topics, each with a message of the type that it holds.
   *
   * <p>The uid stays the same, so that savepoints fit.
   */
  public static DataStreamSink<Output> write(
      DataStream<Output> outputs, String uid, JobOptions options, Map<Topic, Message> types) {
    Records records = new Records(options, types);
    String name =
        (options.bounded() ? "backfill " + options.range() + " of " : "write ")
            + options.pipeline().name()
            + " to "
            + String.join(", ", records.names.values());
    TransactionalIds ids = new TransactionalIds(options.pipeline().name(), uid, name);
    return FlushingSink.add(outputs, new ExactlyOnceSink(records, ids, options))
        .uid(uid)
        .name(name);
  }

  private static Properties producerProperties(JobOptions options) {
    Properties config = Clients.transactionalProperties(options);
    // Flink sets these itself, and warns if they are there.
    config.remove(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG);
    config.remove(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG);
    return config;
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    Clients.useNativeLz4();
    witnessesByCheckpoint = new HashMap<>();
    witnessState =
        context
            .getOperatorStateStore()
            .getUnionListState(
                new ListStateDescriptor<>("witnesses", CodecType.of(new Witness.Format())));
    Counter lost = new Metrics(getRuntimeContext().getMetricGroup()).counter("transactionsLost");
    // One subtask asks for all, so that one message names all that is missing.
    boolean first = getRuntimeContext().getIndexOfThisSubtask() == 0;
    try {
      super.initializeState(context);
      startedAtMs = System.currentTimeMillis();
      transactionBeganAtMs = startedAtMs;
      if (first && (context.isRestored() || getRuntimeContext().getAttemptNumber() > 0)) {
        requireTopics();
      }
      if ((first || wasCommitDenied()) && !Iterables.isEmpty(witnessState.get())) {
        List<Witness> aborted = findAborted(witnessState.get());
        lost.inc(first ? aborted.size() : 0);
        reportLoss(aborted);
      }
    } catch (KafkaException | UsageException e) {
      Mistakes.failOnce(e);
      throw e;
    }
  }

  /** The producer would only time out. A broker that has just started may not know a topic yet. */
  private void requireTopics() throws InterruptedException {
    long deadline = System.nanoTime() + SHORT_PATIENCE.toNanos();
    try (KafkaConsumer<byte[], byte[]> consumer = Clients.consumer(userProperties)) {
      for (String topic : records.names.values()) {
        while (consumer.partitionsFor(topic) == null) {
          if (System.nanoTime() - deadline > 0) {
            throw new UsageException(
                "the topic "
                    + topic
                    + " does not exist; create it with `chainstitch topics`, and restore the job"
                    + " from its last checkpoint");
          }
          Thread.sleep(200);
        }
      }
    }
  }

  private List<Witness> findAborted(Iterable<Witness> witnesses) throws InterruptedException {
    List<Witness> aborted = new ArrayList<>();
    try (WitnessReader reader =
        new WitnessReader(userProperties, wasCommitDenied() ? SHORT_PATIENCE : PATIENCE)) {
      for (Witness witness : witnesses) {
        WitnessReader.Fate fate = reader.fateOf(witness);
        if (fate == WitnessReader.Fate.ABORTED) {
          aborted.add(witness);
        } else if (fate == WitnessReader.Fate.HIDDEN) {
          refuseHidden(witness);
        }
      }
    }
    return aborted;
  }

  private void refuseHidden(Witness witness) {
    if (wasCommitDenied()) {
      throw new UsageException(
          "the saved state has a transaction that is still open (at "
              + witness
              + "), and Kafka's ACLs do not allow this user its id, which an earlier release or"
              + " pipeline made; grant Write on all transactional ids for one restore, and restore"
              + " before the transaction times out");
    }
    if (witness.mayHaveTimedOut()) {
      throw new TimeoutException("an open transaction hides " + witness);
    }
    LOG.warn("Cannot tell whether {} was committed: an open transaction hides it", witness);
  }

  private void reportLoss(List<Witness> aborted) {
    if (aborted.isEmpty()) {
      return;
    }
    if (!acceptLoss) {
      throw new SuppressRestartsException(new IllegalStateException(Witness.describeLoss(aborted)));
    }
    LOG.error(Witness.describeLoss(aborted));
  }

  /**
   * A job that has run for a while restarts when it is fenced, and so fences the newcomer, which
   * ends here. The brokers also fence a transaction that is too old, and a restart mends that.
   */
  private void failOnceIfMistake(Exception failure) {
    long nowMs = System.currentTimeMillis();
    if (Mistakes.isCausedBy(failure, ProducerFencedException.class)
        && nowMs - startedAtMs < YOUNG_MS
        && nowMs - transactionBeganAtMs < timeoutMs / 2) {
      Mistakes.failOnce(
          new UsageException(
              "a second copy of this job has taken over its transactions; run only one, or give"
                  + " this one another --pipeline"));
    }
    Mistakes.failOnce(failure);
  }

  @Override
  public void open(Configuration configuration) throws Exception {
    super.open(configuration);
    Callback flinksOwn = Objects.requireNonNull(callback);
    callback =
        (written, failure) -> {
          if (failure == null) {
            lastWritten = written;
          }
          flinksOwn.onCompletion(written, failure);
        };
  }

  @Override
  public void invoke(KafkaTransactionState transaction, Output output, Context context)
      throws FlinkKafkaException {
    if (watermarks == null) {
      watermarks = context;
      firstWatermarkMs = context.currentWatermark();
    }
    try {
      if (!output.isForEveryPartition()) {
        super.invoke(transaction, output, context);
        return;
      }
      int partitions =
          transaction.getProducer().partitionsFor(records.names.get(output.topic())).size();
      for (int partition = 0; partition < partitions; partition++) {
        super.invoke(transaction, output.toPartition(partition), context);
      }
    } catch (FlinkKafkaException | KafkaException e) {
      failOnceIfMistake(e);
      throw e;
    }
  }

  void flush() throws FlinkKafkaException {
    try {
      preCommit(currentTransaction());
    } catch (FlinkKafkaException | KafkaException e) {
      failOnceIfMistake(e);
      throw e;
    }
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    super.snapshotState(context);
    long nowMs = System.currentTimeMillis();
    RecordMetadata written = lastWritten;
    if (written != null && watermarks != null) {
      witnessesByCheckpoint.put(
          context.getCheckpointId(),
          new Witness(
              new TopicPartition(written.topic(), written.partition()),
              written.offset(),
              transactionBeganAtMs,
              timeoutMs,
              sealedBetween(firstWatermarkMs, watermarks.currentWatermark())));
    }
    watermarks = null;
    lastWritten = null;
    transactionBeganAtMs = nowMs;
    List<Long> uncommitted =
        pendingTransactions().map(Map.Entry::getKey).collect(Collectors.toList());
    witnessesByCheckpoint.keySet().retainAll(uncommitted);
    witnessState.update(new ArrayList<>(witnessesByCheckpoint.values()));
  }

  /** The end times of the calls that are sealed between two watermarks, in whole slices. */
  private TimeRange sealedBetween(long firstMs, long lastMs) {
    return new TimeRange(
        firstMs == Long.MIN_VALUE ? firstMs : Slices.startOf(firstMs + 1 - clockSkewMs),
        lastMs == Long.MIN_VALUE || lastMs == Long.MAX_VALUE
            ? Long.MAX_VALUE
            : Slices.startOf(lastMs) + Slices.LENGTH_MS);
  }

  /**
   * Gives no timestamp: with event time as one, retention would delete a replay's output at once.
   */
  private static final class Records implements KafkaSerializationSchema<Output> {
    private static final long serialVersionUID = 1L;

    private final EnumMap<Topic, String> names = new EnumMap<>(Topic.class);
    private final EnumMap<Topic, Message> jsonTypes = new EnumMap<>(Topic.class);

    Records(JobOptions options, Map<Topic, Message> types) {
      types.keySet().forEach(topic -> names.put(topic, options.pipeline().topic(topic)));
      if (options.outputFormat() == JobOptions.OutputFormat.JSON) {
        jsonTypes.putAll(types);
      }
    }

    @Override
    public ProducerRecord<byte[], byte[]> serialize(Output output, @Nullable Long timestamp) {
      Message type = jsonTypes.get(output.topic());
      try {
        byte[] value =
            type == null
                ? output.value()
                : ProtoJson.toJson(type.getParserForType().parseFrom(output.value()));
        return new ProducerRecord<>(
            names.get(output.topic()), output.partition(), output.key(), value);
      } catch (InvalidProtocolBufferException e) {
        throw new IllegalStateException("a job wrote a broken message for " + output.topic(), e);
      }
    }
  }
}

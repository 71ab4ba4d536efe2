package io.chainstitch.live.agent;

import io.chainstitch.kafka.Clients;
import io.chainstitch.kafka.Preflight;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;

/** Moves calls from the spool to the calls topic, and tries again for as long as it takes. */
final class Delivery {
  private static final int BATCH_BYTES = 1 << 20;
  private static final long PAUSE_MS = 200;
  private static final long RETRY_MS = 1_000;

  private final CallSpool spool;
  private final String topic;
  private final Properties properties;
  private final Consumer<String> messages;
  private final Pace pace = new Pace();
  private final AtomicLong delivered = new AtomicLong();
  private volatile long oldestMs = Long.MAX_VALUE;
  private String trouble = "";
  private long turn = ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE);

  Delivery(CallSpool spool, PipelineOptions pipeline, Consumer<String> messages) {
    this.spool = spool;
    this.messages = messages;
    topic = pipeline.topic(Topic.CALLS);
    properties = Clients.producerProperties(pipeline.clientProperties());
    properties.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, "10000");
    properties.putIfAbsent(ProducerConfig.BUFFER_MEMORY_CONFIG, String.valueOf(16 * BATCH_BYTES));
    properties.putIfAbsent(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, "10000");
    properties.putIfAbsent(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, "40000");
    // Each partition takes a buffer of this size, and there may be a hundred.
    properties.put(ProducerConfig.BATCH_SIZE_CONFIG, String.valueOf(16 << 10));
  }

  /** Returns when the input has ended and the spool is empty. */
  void run(BooleanSupplier inputEnded) throws IOException, InterruptedException {
    while (!isDone(inputEnded)) {
      Producer<byte[], byte[]> producer = null;
      try {
        producer = new KafkaProducer<>(properties);
        while (!isDone(inputEnded)) {
          sendSome(producer);
        }
      } catch (KafkaException | ExecutionException e) {
        say(
            "cannot write to "
                + topic
                + ", so calls wait in the spool: "
                + Preflight.explain(e, properties));
        Thread.sleep(RETRY_MS);
      } finally {
        if (producer != null) {
          producer.close(Duration.ZERO);
        }
      }
    }
  }

  long delivered() {
    return delivered.get();
  }

  /** For how long the oldest call in the spool has waited. */
  long waitMs() {
    return Math.max(0, System.currentTimeMillis() - oldestMs);
  }

  private boolean isDone(BooleanSupplier inputEnded) {
    return inputEnded.getAsBoolean() && spool.waitingBytes() == 0;
  }

  private void sendSome(Producer<byte[], byte[]> producer)
      throws IOException, InterruptedException, ExecutionException {
    List<CallSpool.Entry> oldest = spool.oldest(BATCH_BYTES);
    oldestMs = oldest.isEmpty() ? Long.MAX_VALUE : oldest.get(0).spooledMs();
    // Also with nothing to send, so that a wrong address or topic shows at once.
    int partitions = producer.partitionsFor(topic).size();
    long allowedMs = oldest.isEmpty() ? 0 : pace.allowedMs(oldestMs, System.currentTimeMillis());
    List<CallSpool.Entry> due =
        oldest.stream().takeWhile(it -> it.spooledMs() <= allowedMs).toList();
    long bytes = 0;
    if (!due.isEmpty()) {
      List<Future<RecordMetadata>> answers = new ArrayList<>();
      for (CallSpool.Entry entry : due) {
        int partition = (int) (turn++ % partitions);
        answers.add(producer.send(new ProducerRecord<>(topic, partition, null, entry.call())));
        bytes += entry.call().length;
      }
      producer.flush();
      for (Future<RecordMetadata> answer : answers) {
        answer.get();
      }
      spool.removeBefore(due.get(due.size() - 1).end());
      delivered.addAndGet(due.size());
      if (!trouble.isEmpty()) {
        trouble = "";
        messages.accept("writing to " + topic + " again");
      }
    }
    if (due.size() < oldest.size() || spool.waitingBytes() < Math.max(bytes, 1)) {
      Thread.sleep(PAUSE_MS);
    }
  }

  private void say(String message) {
    if (trouble.isEmpty()) {
      trouble = message;
      messages.accept(message);
    }
  }
}

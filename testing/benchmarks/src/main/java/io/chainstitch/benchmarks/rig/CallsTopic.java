package io.chainstitch.benchmarks.rig;

import io.chainstitch.call.Call;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.cli.generate.TrafficSettings;
import io.chainstitch.kafka.Clients;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A topic of calls, which several pipelines may read. */
public final class CallsTopic implements AutoCloseable {
  public static final int PARTITIONS = 5;

  private final String name;
  private final KafkaProducer<byte[], byte[]> producer;
  private final AtomicReference<Exception> failure = new AtomicReference<>();
  private long sent;

  public CallsTopic(Rig rig, String name) throws Exception {
    this(rig.client(), name, 1);
  }

  public CallsTopic(Properties client, String name, int replicas) throws Exception {
    this.name = name;
    try (AdminClient admin = Clients.admin(client)) {
      admin.createTopics(List.of(new NewTopic(name, PARTITIONS, (short) replicas))).all().get();
    }
    producer = new KafkaProducer<>(Clients.producerProperties(client));
  }

  /** A topic that holds all of this traffic. */
  public static CallsTopic filled(Rig rig, String name, TrafficSettings settings) throws Exception {
    System.err.printf("Writing %,d calls%n", settings.calls());
    CallsTopic topic = new CallsTopic(rig, name);
    new Traffic(settings).forEachRemaining(traced -> topic.send(traced.call()));
    topic.flush();
    return topic;
  }

  /** Sends round-robin. */
  public void send(Call call) {
    send(call, (int) (sent % PARTITIONS));
  }

  public void send(Call call, int partition) {
    send(new ProducerRecord<>(name, partition, null, call.toBytes()));
  }

  /** Sends any other message round-robin, with this timestamp. */
  public void send(byte[] message, long timeMs) {
    send(new ProducerRecord<>(name, (int) (sent % PARTITIONS), timeMs, null, message));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps any failure.
  private void send(ProducerRecord<byte[], byte[]> record) {
    sent++;
    producer.send(record, (written, e) -> failure.compareAndSet(null, e));
  }

  public void flush() throws Exception {
    producer.flush();
    Exception first = failure.get();
    if (first != null) {
      throw first;
    }
  }

  public long sent() {
    return sent;
  }

  @Override
  public void close() {
    producer.close();
  }

  String name() {
    return name;
  }
}

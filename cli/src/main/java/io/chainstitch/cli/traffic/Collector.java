package io.chainstitch.cli.traffic;

import com.google.common.net.HostAndPort;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.kafka.Clients;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.traffic.sflow.Datagram;
import io.chainstitch.traffic.sflow.Sequences;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Copies datagrams from a socket to Kafka, unread, stamped with their time of arrival. They go to
 * the partitions in turn, so that every partition's time moves on. It outlasts a broker's absence.
 */
final class Collector implements AutoCloseable {
  private static final int MAX_DATAGRAM_BYTES = 65_535;
  private static final int SOCKET_BUFFER_BYTES = 16 << 20;
  private static final int REPORT_EVERY_MS = 60_000;
  private static final Duration CLOSE_LIMIT = Duration.ofSeconds(10);

  private final PipelineOptions pipeline;
  private final String topic;
  private final int partitions;
  private final DatagramSocket socket;
  private final Producer<byte[], byte[]> producer;
  private final Sequences sequences = new Sequences();
  private final AtomicLong written = new AtomicLong();
  private final AtomicLong failed = new AtomicLong();
  private volatile @Nullable Exception lastFailure;
  private long received;
  private long notSflow;

  Collector(InetSocketAddress address, PipelineOptions pipeline) throws IOException {
    this.pipeline = pipeline;
    topic = pipeline.topic(Topic.SFLOW);
    try (Topics topics = Topics.open(pipeline)) {
      partitions = topics.partitions(Topic.SFLOW);
    }
    socket = new DatagramSocket(address);
    socket.setReceiveBufferSize(SOCKET_BUFFER_BYTES);
    socket.setSoTimeout(REPORT_EVERY_MS);
    producer = new KafkaProducer<>(Clients.producerProperties(pipeline.clientProperties()));
  }

  HostAndPort address() {
    return HostAndPort.fromParts(socket.getLocalAddress().getHostAddress(), socket.getLocalPort());
  }

  /** Returns when another thread closes it. */
  void run() throws IOException {
    byte[] buffer = new byte[MAX_DATAGRAM_BYTES];
    long reportedAtMs = System.currentTimeMillis();
    while (!socket.isClosed()) {
      DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
      try {
        socket.receive(packet);
        write(Arrays.copyOf(buffer, packet.getLength()), System.currentTimeMillis());
      } catch (IOException e) {
        if (!(e instanceof SocketTimeoutException) && !socket.isClosed()) {
          throw e;
        }
      }
      if (System.currentTimeMillis() - reportedAtMs >= REPORT_EVERY_MS) {
        reportedAtMs = System.currentTimeMillis();
        report();
      }
    }
  }

  @Override
  public void close() {
    socket.close();
    producer.close(CLOSE_LIMIT);
    report();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of every failure.
  private void write(byte[] datagram, long nowMs) {
    int partition = (int) (count(datagram) % partitions);
    try {
      producer.send(new ProducerRecord<>(topic, partition, nowMs, null, datagram), this::onAnswer);
    } catch (KafkaException | IllegalStateException e) {
      onAnswer(null, e);
    }
  }

  private synchronized long count(byte[] datagram) {
    try {
      sequences.add(new Datagram(datagram));
    } catch (MalformedBytesException e) {
      notSflow++;
    }
    return received++;
  }

  private void onAnswer(@Nullable RecordMetadata unused, @Nullable Exception refusal) {
    if (refusal == null) {
      written.incrementAndGet();
    } else {
      failed.incrementAndGet();
      lastFailure = refusal;
    }
  }

  private synchronized void report() {
    Exception cause = lastFailure;
    lastFailure = null;
    if (cause != null) {
      ProgressLine.println(
          "datagrams are being lost: " + Topics.failure(cause, pipeline).getMessage());
    }
    ProgressLine.println(
        "received: %d, written: %d, failed: %d, not sFlow: %d, missing from sequences: %d"
            .formatted(received, written.get(), failed.get(), notSflow, sequences.missing()));
  }
}

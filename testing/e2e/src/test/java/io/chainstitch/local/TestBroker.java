package io.chainstitch.local;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports.Binding;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

/**
 * One real broker for all the tests of a JVM: a container where a Docker engine answers, else a
 * {@link LocalBroker}. Tests keep apart by taking a {@link #newPipeline} name each. A test that
 * kills or reconfigures its broker starts a {@code LocalBroker} of its own.
 */
public final class TestBroker {
  private static final AtomicInteger PIPELINES = new AtomicInteger();
  private static String bootstrapServers;

  private TestBroker() {}

  public static synchronized String bootstrapServers() {
    if (bootstrapServers == null) {
      bootstrapServers =
          DockerClientFactory.instance().isDockerAvailable() ? startContainer() : startProcess();
    }
    return bootstrapServers;
  }

  /** A pipeline name that no other test on this broker has. */
  public static String newPipeline() {
    return "test" + PIPELINES.incrementAndGet();
  }

  /** Testcontainers removes the container when this JVM ends. */
  private static String startContainer() {
    PortBinding loopback = new PortBinding(Binding.bindIp(Ports.LOOPBACK), ExposedPort.tcp(9092));
    KafkaContainer container =
        new KafkaContainer("apache/kafka:4.1.1")
            .withEnv("KAFKA_AUTO_CREATE_TOPICS_ENABLE", "false")
            .withEnv("KAFKA_TRANSACTION_STATE_LOG_NUM_PARTITIONS", "1")
            .withCreateContainerCmdModifier(
                create -> create.getHostConfig().withPortBindings(loopback));
    container.start();
    return container.getBootstrapServers();
  }

  private static String startProcess() {
    try {
      Path directory = Files.createTempDirectory("chainstitch-test-broker");
      LocalBroker broker = LocalBroker.start(directory);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(broker, directory)));
      return broker.bootstrapServers();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void remove(LocalBroker broker, Path directory) {
    broker.close();
    try {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

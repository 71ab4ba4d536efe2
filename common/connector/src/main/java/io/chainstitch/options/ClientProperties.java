package io.chainstitch.options;

import com.google.common.collect.ImmutableSet;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import java.security.AccessController;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import javax.security.auth.Subject;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;

/** Reads {@code --kafka} properties. No message here shows a value, which may be a secret. */
final class ClientProperties {
  /** Exactly-once delivery rests on these. */
  private static final ImmutableSet<String> FIXED =
      ImmutableSet.of(
          "isolation.level",
          "enable.auto.commit",
          "enable.idempotence",
          "transactional.id",
          "key.serializer",
          "value.serializer",
          "key.deserializer",
          "value.deserializer");

  private ClientProperties() {}

  static Properties parse(List<String> pairs) {
    Properties properties = new Properties();
    for (String pair : pairs) {
      int equals = pair.indexOf('=');
      if (equals <= 0) {
        throw new UsageException("--kafka takes KEY=VALUE, like security.protocol=SASL_SSL");
      }
      String key = pair.substring(0, equals).trim();
      check(key);
      properties.setProperty(key, pair.substring(equals + 1));
    }
    if (properties.getProperty("security.protocol", "").startsWith("SASL")) {
      checkJdkForSasl();
    }
    return properties;
  }

  /** Kafka's client finds its password through a method that newer JDKs have withdrawn. */
  private static void checkJdkForSasl() {
    try {
      Subject.getSubject(AccessController.getContext());
    } catch (UnsupportedOperationException e) {
      throw new UsageException(
          "SASL does not work on Java "
              + System.getProperty("java.specification.version")
              + "; point JAVA_HOME at JDK 17");
    }
  }

  private static void check(String key) {
    if (FIXED.contains(key)) {
      throw new UsageException(
          "--kafka " + key + " cannot be set: exactly-once delivery depends on it. Leave it out");
    }
    Set<String> known = new HashSet<>(ProducerConfig.configNames());
    known.addAll(ConsumerConfig.configNames());
    known.addAll(AdminClientConfig.configNames());
    // Plug-ins have keys of their own, so only one that looks like a slip is refused.
    Optional<String> meant = Suggestions.nearest(key, known, 2);
    if (meant.isPresent() && !meant.get().equals(key)) {
      throw new UsageException(
          "--kafka: unknown property "
              + SafeText.quote(key)
              + "; did you mean "
              + meant.get()
              + "?");
    }
  }
}

package io.chainstitch.kafka;

import com.google.common.base.Throwables;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import java.util.Optional;
import javax.security.auth.login.LoginException;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.common.protocol.Errors;
import org.jspecify.annotations.Nullable;

/** Tells the failures that only a person can mend from those that a restart may. */
public final class Mistakes {
  private Mistakes() {}

  /**
   * Ends the job, with the cause and the fix, if this failure would come again after every restart.
   * Otherwise it returns, and the caller throws the failure as it is.
   */
  public static void failOnce(Throwable failure) {
    Optional<String> mistake = describe(failure);
    if (mistake.isPresent()) {
      // The causes stay behind: a client's own words may quote a secret.
      throw new SuppressRestartsException(new UsageException(mistake.get()));
    }
  }

  /** The cause and the fix, with no secret in them; or nothing, if it may be an outage. */
  static Optional<String> describe(Throwable failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      String mistake = ofSettings(cause);
      mistake = mistake != null ? mistake : ofBrokers(cause);
      if (mistake != null) {
        return Optional.of(SafeText.escape(mistake));
      }
    }
    return Optional.empty();
  }

  static boolean isCausedBy(Throwable failure, Class<? extends Throwable> type) {
    return Throwables.getCausalChain(failure).stream().anyMatch(type::isInstance);
  }

  /** This client has no exception class for some of the brokers' errors, only their text. */
  static boolean tellsOf(Throwable failure, Errors error) {
    return String.valueOf(failure.getMessage()).contains(error.message());
  }

  private static @Nullable String ofSettings(Throwable cause) {
    String said = String.valueOf(cause.getMessage());
    if (cause instanceof UsageException) {
      return said;
    } else if (cause instanceof ConfigException) {
      // Names that do not resolve may be an outage of the name service.
      return said.startsWith("No resolvable bootstrap urls")
          ? null
          : "a Kafka setting is wrong, so change it in --kafka or leave it out: " + said;
    } else if (isFromJaasParser(cause)) {
      // The parser's own message quotes words of the value.
      return "--kafka sasl.jaas.config cannot be read; write it like"
          + " 'LOGIN_MODULE required username=\"NAME\" password=\"SECRET\";'";
    } else if (cause instanceof LoginException && said.matches("(?s).*(No|find) LoginModule.*")) {
      return "--kafka sasl.jaas.config names a login module that does not exist";
    } else if (said.startsWith("Failed to load SSL keystore")) {
      return said + "; it must be at that path on every TaskManager, and its password right";
    }
    return null;
  }

  private static boolean isFromJaasParser(Throwable cause) {
    StackTraceElement[] trace = cause.getStackTrace();
    return cause instanceof IllegalArgumentException
        && trace.length > 0
        && trace[0].getClassName().startsWith("org.apache.kafka.common.security.Jaas");
  }

  private static @Nullable String ofBrokers(Throwable cause) {
    String said = String.valueOf(cause.getMessage());
    if (cause instanceof AuthenticationException) {
      return "Kafka refused the connection: " + said + "; check the credentials in --kafka";
    } else if (cause instanceof AuthorizationException) {
      return "Kafka's ACLs do not allow this user " + missingRight(cause);
    } else if (cause instanceof RecordTooLargeException
        || cause instanceof RecordBatchTooLargeException) {
      return "a record or batch is too large ("
          + said
          + "); give the topic's max.message.bytes and --kafka max.request.size Kafka's default or more";
    } else if (tellsOf(cause, Errors.INVALID_TRANSACTION_TIMEOUT)) {
      return "--transaction-timeout is over the brokers' transaction.max.timeout.ms;"
          + " lower the one, or raise the other";
    } else if (cause instanceof InvalidTopicException
        || cause instanceof InvalidRecordException
        || cause instanceof UnsupportedVersionException) {
      return "Kafka will never take this request ("
          + said
          + "); check the brokers' version, and the topic's name and settings";
    }
    return null;
  }

  private static String missingRight(Throwable cause) {
    if (cause instanceof TopicAuthorizationException) {
      return "the topic "
          + String.join(", ", ((TopicAuthorizationException) cause).unauthorizedTopics())
          + "; grant Read and Write on it";
    } else if (cause instanceof GroupAuthorizationException) {
      return "the group " + ((GroupAuthorizationException) cause).groupId() + "; grant Read on it";
    } else if (cause instanceof TransactionalIdAuthorizationException) {
      return "its transactions; grant Write on the transactional ids that start with the"
          + " pipeline's name and a dot";
    }
    return "to write without repeats; on brokers before 2.8, grant IdempotentWrite on the cluster";
  }
}

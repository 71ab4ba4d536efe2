package io.chainstitch.kafka;

import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.options.EveryJob;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.UsageException;
import java.util.Arrays;
import java.util.Optional;
import java.util.Properties;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.api.operators.StreamOperatorFactory;
import org.apache.flink.streaming.api.operators.UdfStreamOperatorFactory;
import org.apache.kafka.common.KafkaException;

/** What every job's {@code main} does: read the options, check them against Kafka, and submit. */
public final class JobMain {
  private static final int WRONG_USAGE = 2;

  private JobMain() {}

  /** Runs a job that takes every job's options, and whose topics are not checked. */
  public static void run(
      String job, String[] args, BiConsumer<StreamExecutionEnvironment, JobOptions> define)
      throws Exception {
    run(job, args, EveryJob.class, define, JobTopics::new);
  }

  /**
   * Runs the job that {@code define} builds.
   *
   * @param own the options that this job takes beyond the shared ones. It refuses any other
   */
  public static void run(
      String job,
      String[] args,
      Class<?> own,
      BiConsumer<StreamExecutionEnvironment, JobOptions> define,
      Function<JobOptions, JobTopics> topics)
      throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    JobOptions options;
    try {
      options = JobOptions.parse(own, args);
      if (options.helpRequested()) {
        exit(JobOptions.usage(own), 0);
      }
      define.accept(env, options);
      Properties asked = options.pipeline().clientProperties();
      check(env, options, topics.apply(options));
      if (!asked.equals(options.pipeline().clientProperties())) {
        // The check has fitted a setting to the brokers, after the operators took theirs.
        env = StreamExecutionEnvironment.getExecutionEnvironment();
        define.accept(env, options);
      }
    } catch (UsageException e) {
      exit(job + ": " + e.getMessage(), WRONG_USAGE);
      return;
    }
    env.execute(options.pipeline().name() + " " + job + (options.bounded() ? " backfill" : ""));
  }

  private static void check(StreamExecutionEnvironment env, JobOptions options, JobTopics topics)
      throws Exception {
    Optional<String> unreadable =
        SecretProvider.findUnreadable(options.pipeline().clientProperties());
    if (unreadable.isPresent()) {
      System.err.println("warning: Kafka is not checked from here, since " + unreadable.get());
      return;
    }
    Preflight.check(options, topics);
    if (options.bounded()) {
      topics.gaps().forEach(gap -> System.err.println("warning: " + gap));
    } else if (isInClient()) {
      checkStart(env, options);
    }
  }

  /** Only a client may: a JobManager runs {@code main} again, unchanged, when it recovers a job. */
  private static void checkStart(StreamExecutionEnvironment env, JobOptions options)
      throws Exception {
    for (StreamNode node : env.getStreamGraph("check", false).getStreamNodes()) {
      StreamOperatorFactory<?> operator = node.getOperatorFactory();
      if (operator instanceof UdfStreamOperatorFactory) {
        Object function = ((UdfStreamOperatorFactory<?>) operator).getUserFunction();
        try {
          if (function instanceof ResumingSource) {
            ((ResumingSource<?>) function).check(JobEnvironment.savedPath());
          }
        } catch (KafkaException e) {
          throw new UsageException(Preflight.explain(e, options.pipeline().clientProperties()));
        }
      }
    }
  }

  private static boolean isInClient() {
    return Arrays.stream(new Throwable().getStackTrace())
        .anyMatch(frame -> frame.getClassName().equals("org.apache.flink.client.cli.CliFrontend"));
  }

  /**
   * Flink's client wraps whatever {@code main} throws in a stack trace, so there the message is
   * printed and the client ends. Anywhere else this may be a JobManager's own JVM, which must live.
   */
  private static void exit(String message, int status) {
    if (!isInClient()) {
      throw new UsageException(message);
    }
    (status == 0 ? System.out : System.err).println(message);
    System.exit(status);
  }
}

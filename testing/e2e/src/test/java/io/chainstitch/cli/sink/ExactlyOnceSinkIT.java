package io.chainstitch.cli.sink;

import static org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness.repackageState;
import static org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness.repartitionOperatorState;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Throwables;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.kafka.Output;
import io.chainstitch.local.SecuredBroker;
import io.chainstitch.options.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.throwable.ThrowableClassifier;
import org.apache.flink.runtime.throwable.ThrowableType;
import org.apache.kafka.clients.admin.Admin;
import org.assertj.core.api.AbstractStringAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The sink by itself, on a real broker. A subtask that is left unclosed is one that was killed. */
class ExactlyOnceSinkIT {
  private final SecuredBroker broker = SecuredBroker.shared();
  private final TestPipeline pipeline = broker.newPipeline();
  private final List<String> unrestricted = pipeline.arguments();
  private final List<Subtask> subtasks = new ArrayList<>();

  @AfterEach
  void dispose() {
    subtasks.forEach(Subtask::dispose);
  }

  @Test
  void aRestoreCommitsWhatTheCheckpointHoldsAndAbortsTheRest() throws Exception {
    broker.grantAsDocumented(pipeline);
    Subtask killed = start(broker.asUser(pipeline), null);
    killed.write("committed").commit();
    OperatorSubtaskState state = killed.write("checkpointed").snapshot();
    killed.write("after").snapshot();
    awaitResults("committed");

    start(broker.asUser(pipeline), state).write("restored").commit();

    awaitResults("committed", "checkpointed", "restored");
  }

  @Test
  void subtasksShareNoIdAfterScalingUpAndLeaveNoneOpenAfterScalingDown() throws Exception {
    OperatorSubtaskState one = start(unrestricted, null).write("a").snapshot();
    Subtask left = start(unrestricted, 0, 2, share(one, 1, 2, 0));
    Subtask right = start(unrestricted, 1, 2, share(one, 1, 2, 1));
    OperatorSubtaskState two =
        repackageState(left.write("b").snapshot(), right.write("c").snapshot());
    left.write("dropped").snapshot();
    right.write("dropped").snapshot();

    start(unrestricted, share(two, 2, 1, 0)).write("d").commit();

    awaitResults("a", "b", "c", "d");
  }

  @Test
  void aMarkerGoesToEveryPartition() throws Exception {
    String wide = pipeline.topic("wide");
    pipeline.succeed("topics", "--results-topic", wide, "--partitions", 3);
    Output marker = Subtask.result("marker");

    start(with(unrestricted, "--results-topic=" + wide), null)
        .write(Output.toEveryPartition(Topic.RESULTS, marker.key(), marker.value()))
        .commit();

    awaitResultsIn(wide, "marker", "marker", "marker");
  }

  @Test
  void aTransactionUnderFlinksIdIsCommittedAndTheNextNeedsOnlyThePipelinesPrefix()
      throws Exception {
    Subtask released = startWithFlinksIds();
    OperatorSubtaskState state = released.write("old").snapshot();
    released.write("after").snapshot();

    OperatorSubtaskState upgraded = start(unrestricted, state).write("new").snapshot();
    broker.grantAsDocumented(pipeline);
    start(broker.asUser(pipeline), upgraded).write("restricted").commit();

    awaitResults("old", "new", "restricted");
  }

  @Test
  void aSavepointRestoresThoughTheAclsNoLongerCoverItsIds() throws Exception {
    OperatorSubtaskState state = startWithFlinksIds().write("old").commit();
    broker.grantAsDocumented(pipeline);

    start(broker.asUser(pipeline), state).write("new").commit();

    awaitResults("old", "new");
  }

  @Test
  @Tag("slow")
  void anOpenTransactionThatTheAclsKeepFromCommittingFailsTheJobOnce() throws Exception {
    List<String> renamed =
        List.of(
            unrestricted.get(0), "--pipeline=x", "--results-topic=" + pipeline.topic("results"));
    OperatorSubtaskState state = start(renamed, null).write("open").snapshot();
    broker.grantAsDocumented(pipeline);

    assertFailsOnce(() -> start(broker.asUser(pipeline), state))
        .contains("still open", "grant Write");

    start(unrestricted, state);
    awaitResults("open");
  }

  @Test
  void aSavepointRestoresThoughItsOutputTopicIsGoneOrMadeAnew() throws Exception {
    Subtask stopped = start(unrestricted, null);
    OperatorSubtaskState state = stopped.write("a").write("b").commit();
    awaitResults("a", "b");
    delete(pipeline.topic("results"));

    start(with(unrestricted, "--results-topic=" + pipeline.topic("late")), state)
        .write("elsewhere")
        .commit();
    awaitResultsIn(pipeline.topic("late"), "elsewhere");

    // The witness's offset now holds a commit marker.
    pipeline.succeed("topics", "--partitions", 1);
    start(unrestricted, null).write("anew").commit();
    awaitResults("anew");
    start(unrestricted, state).write("restored").commit();
    awaitResults("anew", "restored");
  }

  @Test
  @Tag("slow")
  void anOutputTopicThatIsGoneFailsTheJobOnce() throws Exception {
    OperatorSubtaskState state = start(unrestricted, null).commit();
    delete(pipeline.topic("results"));

    assertFailsOnce(() -> start(unrestricted, state))
        .contains(pipeline.topic("results") + " does not exist");
  }

  @Test
  void aSecondCopyFailsTheJobOnceAndARestoreNamesWhatItAborted() throws Exception {
    Subtask first = start(unrestricted, null);
    OperatorSubtaskState state = first.write("lost").snapshot();
    start(unrestricted, null);

    assertFailsOnce(() -> first.write("fenced").snapshot()).contains("a second copy of this job");
    assertFailsOnce(() -> start(unrestricted, state)).contains("Output was lost");

    start(with(unrestricted, "--accept-lost-transactions"), state).write("on").commit();
    awaitResults("on");
  }

  @Test
  void eachMistakeFailsTheJobOnceWithItsFix() throws Exception {
    assertFailsOnce(() -> start(broker.asUser(pipeline), null)).contains("transactional ids");
    assertFailsOnce(() -> start(broker.asUser(pipeline, "hunter2"), null))
        .contains("Authentication failed")
        .doesNotContain("hunter2");
    assertFailsOnce(() -> start(broker.asUser(pipeline, "${env:CHAINSTITCH_UNSET}"), null))
        .contains("${env:CHAINSTITCH_UNSET} cannot be read");
    assertFailsOnce(() -> start(with(unrestricted, "--kafka=acks=1"), null)).contains("acks");
    assertFailsOnce(() -> start(with(unrestricted, "--transaction-timeout=1h"), null))
        .contains("transaction.max.timeout.ms");
    Subtask small = start(with(unrestricted, "--kafka=max.request.size=100"), null);
    assertFailsOnce(() -> small.write("x".repeat(100)).snapshot()).contains("max.request.size");
  }

  @Test
  void anOutageIsLeftToARestart() {
    List<String> nobody = List.of("--bootstrap-servers=127.0.0.1:1", "--kafka=max.block.ms=100");

    assertThat(catchThrowable(() -> start(nobody, null)))
        .hasStackTraceContaining("TimeoutException")
        .matches(failure -> !isFinal(failure));
  }

  private Subtask start(List<String> arguments, OperatorSubtaskState state) throws Exception {
    return start(arguments, 0, 1, state);
  }

  private Subtask start(List<String> arguments, int index, int of, OperatorSubtaskState state)
      throws Exception {
    Subtask subtask = Subtask.of(arguments, index, of);
    subtasks.add(subtask);
    return subtask.start(state);
  }

  private Subtask startWithFlinksIds() throws Exception {
    Subtask subtask = Subtask.withFlinksIds(pipeline.bootstrapServers(), pipeline.topic("results"));
    subtasks.add(subtask);
    return subtask.start(null);
  }

  private void delete(String topic) throws Exception {
    try (Admin admin = pipeline.admin()) {
      admin.deleteTopics(List.of(topic)).all().get();
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> !admin.listTopics().names().get().contains(topic));
    }
  }

  private void awaitResults(String... ids) {
    awaitResultsIn(pipeline.topic("results"), ids);
  }

  private void awaitResultsIn(String topic, String... ids) {
    await()
        .pollInSameThread()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () ->
                assertThat(pipeline.resultsIn(topic))
                    .extracting(result -> result.call().id())
                    .containsExactlyInAnyOrder(ids));
  }

  private static AbstractStringAssert<?> assertFailsOnce(ThrowingCallable action) {
    Throwable failure = catchThrowable(action);
    assertThat(failure).isNotNull();
    String trace = Throwables.getStackTraceAsString(failure);
    assertThat(isFinal(failure)).as("final: %s", trace).isTrue();
    return assertThat(trace);
  }

  /** As Flink's scheduler judges it. */
  private static boolean isFinal(Throwable failure) {
    return ThrowableClassifier.findThrowableOfThrowableType(
            failure, ThrowableType.NonRecoverableError)
        .isPresent();
  }

  private static OperatorSubtaskState share(OperatorSubtaskState all, int from, int to, int index) {
    return repartitionOperatorState(all, Subtask.KEY_GROUPS, from, to, index);
  }

  private static List<String> with(List<String> arguments, String more) {
    return Stream.concat(arguments.stream(), Stream.of(more)).toList();
  }
}

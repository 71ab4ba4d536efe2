package io.chainstitch.cli.notify;

import static io.chainstitch.cli.rules.IncidentExample.CALLS;
import static io.chainstitch.cli.rules.IncidentExample.RULES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.rules.IncidentExample;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.export.ExportJob;
import io.chainstitch.local.LiveJobs;
import io.chainstitch.oracle.AlertmanagerServer;
import io.chainstitch.oracle.Row;
import io.chainstitch.oracle.ServerProcess;
import io.chainstitch.proto.AlertWire.Alert;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From the commands and the export job to a real mail server and a real Alertmanager. */
class ChannelsIT {
  private static final List<String> INCIDENT =
      List.of(
          "[chainstitch] warning: slow-gateway on gateway",
          "[chainstitch] now critical: slow-gateway on gateway",
          "[chainstitch] ended: slow-gateway on gateway");

  private final long nowMs = System.currentTimeMillis();
  @TempDir private Path directory;
  private GreenMail mail;
  private String smtp;

  @BeforeEach
  void startMail() {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", "smtp");
    setup.setServerStartupTimeout(60_000);
    mail = new GreenMail(setup);
    mail.start();
    smtp =
        "--export=smtp=smtp://127.0.0.1:%d?from=stitch@example.com&to=ops@example.com"
            .formatted(mail.getSmtp().getPort());
  }

  @AfterEach
  void stopMail() {
    mail.stop();
  }

  @Test
  void runMailsARecentIncidentInOrder() throws Exception {
    List<Row> rows = IncidentExample.rows();
    // By whole windows, so that each holds the same calls.
    long shiftMs = (nowMs - 600_000 - rows.get(0).start()) / 7_000 * 7_000;
    Path recent =
        IncidentExample.write(
            directory.resolve("calls.csv"), rows.stream().map(row -> row.shiftedBy(shiftMs)));

    Invocation run = Invocation.of("run", "--direct", recent, "--rules", RULES, smtp);

    assertThat(run.status()).as(run.err()).isZero();
    assertThat(subjects()).isEqualTo(INCIDENT);
  }

  @Test
  void runMailsAnOldIncidentOnlyWhenAsked() throws Exception {
    Invocation quiet = Invocation.of("run", "--direct", CALLS, "--rules", RULES, smtp);
    assertThat(quiet.err()).contains("alerts not sent", "#max-age=off");
    assertThat(subjects()).isEmpty();

    Invocation.of("run", "--direct", CALLS, "--rules", RULES, smtp + "#max-age=off");

    assertThat(subjects()).isEqualTo(INCIDENT);
  }

  @Test
  void notifyTriesEveryChannelAndNamesTheOneThatFailed() throws Exception {
    String deaf = "http://127.0.0.1:" + ServerProcess.freePort();
    try (AlertmanagerServer alertmanager = new AlertmanagerServer()) {
      Invocation notify =
          Invocation.of(
              "notify",
              "--export=webhook=" + deaf + "/hook?token=s3cret",
              "--export=alertmanager=" + alertmanager.url(),
              smtp + "#level=critical&rule=other");

      assertThat(notify.status()).isEqualTo(1);
      assertThat(notify.err())
          .contains("failed  webhook at " + deaf, "sent    alertmanager", "sent    smtp")
          .doesNotContain("s3cret");
      assertThat(alertmanager.active("chainstitch")).contains("\"alertname\":\"chainstitch-test\"");
      assertThat(subjects()).containsExactly("[chainstitch] info: chainstitch-test on test");
    }
  }

  @Test
  void theJobKeepsAnAlertActiveAcrossRestartsAndDigestsAStorm() throws Exception {
    TestPipeline pipeline = TestPipeline.create(2);
    String name = pipeline.name();
    try (AlertmanagerServer alertmanager = new AlertmanagerServer();
        LiveJobs flink = new LiveJobs(directory, 2)) {
      List<String> arguments = new ArrayList<>(pipeline.arguments());
      arguments.addAll(List.of("--checkpoint-interval=200ms", "--state-backend=heap", smtp));
      arguments.add("--export=alertmanager=" + alertmanager.url());
      JobID job = flink.start(ExportJob::define, arguments, null);
      commit(pipeline, List.of(turn("db", "started", "ok", "critical")));
      eventually().until(() -> alertmanager.active(name).contains("\"subject\":\"db\""));
      eventually().until(() -> !subjects().isEmpty());

      Path savepoint = flink.stop(job);
      alertmanager.restart();
      assertThat(alertmanager.active(name)).isEqualTo("[]");
      flink.start(ExportJob::define, arguments, savepoint);
      eventually().until(() -> alertmanager.active(name).contains("\"subject\":\"db\""));

      commit(pipeline, List.of(turn("db", "ended", "critical", "ok")));
      eventually().until(() -> alertmanager.active(name).equals("[]"));
      eventually().until(() -> subjects().stream().anyMatch(title -> title.contains("ended")));
      // A savepoint may come between a mail and its bookmark, and the mail then twice.
      assertThat(subjects().stream().distinct())
          .containsExactly(
              "[" + name + "] critical: slow on db", "[" + name + "] ended: slow on db");

      mail.purgeEmailFromAllMailboxes();
      List<String> hosts = IntStream.range(0, 1_000).mapToObj(n -> "host-" + n + ".").toList();
      commit(pipeline, hosts.stream().map(host -> turn(host, "started", "ok", "info")).toList());
      eventually().untilAsserted(() -> assertThat(texts()).contains(hosts));
      eventually().untilAsserted(() -> assertThat(alertmanager.active(name)).contains(hosts));
      assertThat(subjects()).hasSizeLessThanOrEqualTo(5);
    }
  }

  /** In one transaction, as the analytics job writes those of a checkpoint. */
  private static void commit(TestPipeline pipeline, List<Alert> turns) {
    try (KafkaProducer<byte[], byte[]> producer =
        pipeline.producer(Map.of("transactional.id", pipeline.name()))) {
      producer.initTransactions();
      producer.beginTransaction();
      for (Alert turn : turns) {
        byte[] key = turn.getDstIpBytes().toByteArray();
        producer.send(new ProducerRecord<>(pipeline.topic("alerts"), key, turn.toByteArray()));
      }
      producer.commitTransaction();
    }
  }

  private Alert turn(String host, String state, String from, String to) {
    return Alert.newBuilder()
        .setRule("slow")
        .setKind("host")
        .setDstIp(host)
        .setState(state)
        .setPreviousLevel(from)
        .setLevel(to)
        .setSinceMs(nowMs - 7_000)
        .setWindowEndMs(System.currentTimeMillis())
        .build();
  }

  private List<String> subjects() throws MessagingException {
    List<String> subjects = new ArrayList<>();
    for (MimeMessage message : mail.getReceivedMessages()) {
      subjects.add(message.getSubject());
    }
    return subjects;
  }

  private String texts() throws Exception {
    StringBuilder texts = new StringBuilder();
    for (MimeMessage message : mail.getReceivedMessages()) {
      texts.append(message.getContent());
    }
    return texts.toString();
  }

  private static ConditionFactory eventually() {
    return await().pollInterval(Duration.ofMillis(300)).atMost(Duration.ofMinutes(2));
  }
}

package io.chainstitch.export.smtp;

import static io.chainstitch.export.channels.Alerts.start;
import static io.chainstitch.export.channels.Alerts.turn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.abort;

import com.google.common.io.Resources;
import com.icegreen.greenmail.util.GreenMail;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.oracle.Programs;
import io.chainstitch.oracle.ServerProcess;
import jakarta.mail.internet.MimeMessage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against a real Postfix with a self-signed certificate, which relays all to GreenMail. */
class PostfixIT {
  private static final GreenMail MAILBOXES = new GreenMail(SmtpIT.onLoopback("smtp"));

  private static final String MAIN =
      """
      compatibility_level = 3.6
      queue_directory = $config_directory/queue
      data_directory = $config_directory/data
      myhostname = relay.invalid
      mydestination =
      alias_maps =
      inet_interfaces = 127.0.0.1
      inet_protocols = ipv4
      mynetworks = 127.0.0.1
      relayhost = [127.0.0.1]:%d
      smtp_dns_support_level = disabled
      smtpd_peername_lookup = no
      smtpd_tls_security_level = may
      smtpd_tls_chain_files = $config_directory/tls.pem
      smtpd_tls_received_header = yes
      smtpd_sender_restrictions = check_sender_access inline:{ {stranger@x.invalid = 553 not yours} }
      smtpd_recipient_restrictions = check_recipient_access
        inline:{ {bob@x.invalid = 450 greylisted}, {cy@x.invalid = 550 gone} }
      """;

  private static final String MASTER =
      """
      127.0.0.1:%d inet n - n - - smtpd
      127.0.0.1:%d inet n - n - - smtpd -o smtpd_tls_chain_files=/none -o smtpd_recipient_restrictions=
      cleanup unix n - n - 0 cleanup
      qmgr unix n - n 300 1 qmgr
      tlsmgr unix - - n - 1 tlsmgr
      rewrite unix - - n - - trivial-rewrite
      proxymap unix - - n - - proxymap
      scache unix - - n - 1 scache
      smtp unix - - n - - smtp
      """;

  @TempDir private static Path home;
  private static int port;

  /** It offers STARTTLS and then fails, and takes every recipient. */
  private static int portWithBrokenTls;

  private final long nowMs = System.currentTimeMillis();

  @BeforeAll
  static void startRelay() throws Exception {
    if (!System.getProperty("user.name").equals("root")) {
      abort("Postfix starts only as root");
    }
    MAILBOXES.start();
    port = ServerProcess.freePort();
    portWithBrokenTls = ServerProcess.freePort();
    HeldCertificate own = new HeldCertificate.Builder().commonName("relay.invalid").build();
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwxr-xr-x"));
    Files.createDirectory(home.resolve("queue"));
    Files.writeString(home.resolve("tls.pem"), own.privateKeyPkcs8Pem() + own.certificatePem());
    Files.writeString(home.resolve("main.cf"), MAIN.formatted(MAILBOXES.getSmtp().getPort()));
    Files.writeString(home.resolve("master.cf"), MASTER.formatted(port, portWithBrokenTls));
    assertThat(postfix("start")).isZero();
  }

  @AfterAll
  static void stopRelay() throws Exception {
    MAILBOXES.stop();
    if (Files.exists(home.resolve("queue/pid"))) {
      postfix("abort");
    }
  }

  @BeforeEach
  void forget() throws Exception {
    MAILBOXES.purgeEmailFromAllMailboxes();
  }

  @Test
  void takesAnyCertificateWhereTlsIsOnlyAnOffer() throws Exception {
    try (Exporting offered = mail(port, "to=ann@x.invalid");
        Exporting required = mail(port, "to=ann@x.invalid#starttls=true")) {
      assertThatThrownBy(required.route()::check).hasMessageContaining("#ca=FILE.pem");
      offered.send(Feed.ALERTS, List.of(start("db", nowMs)));
    }

    assertDelivered("ann critical: slow on db");
    assertThat(String.join(" ", MAILBOXES.getReceivedMessages()[0].getHeader("Received")))
        .contains("using TLS");
  }

  @Test
  void goesOnInPlainTextWhereTheOfferFails() throws Exception {
    try (Exporting export = mail(portWithBrokenTls, "to=ann@x.invalid")) {
      export.send(Feed.ALERTS, List.of(start("db", nowMs)));
    }

    assertDelivered("ann critical: slow on db");
  }

  @Test
  void reportsARefusedSenderAtSubmissionButNotOneRecipientOrGreylisting() throws Exception {
    String stranger = "smtp://127.0.0.1:" + port + "?from=stranger@x.invalid&to=ann@x.invalid";
    try (Exporting refused = new Exporting("smtp", stranger, "shop");
        Exporting export = mail(port, "to=cy@x.invalid,bob@x.invalid")) {
      assertThatThrownBy(refused.route()::check).hasMessageContainingAll("sender", "not yours");
      export.route().check();
    }
  }

  @Test
  void aGreylistedRecipientGetsAllLaterInOrderAndHoldsNobodyBack() throws Exception {
    try (Exporting export = mail(port, "to=ann@x.invalid,bob@x.invalid,cy@x.invalid")) {
      export.send(Feed.ALERTS, List.of(start("db", nowMs))).pass(2_000);
      export.send(Feed.ALERTS, List.of(turn("db", "critical", "ok", nowMs)));
      assertDelivered("ann critical: slow on db", "ann ended: slow on db");
      assertThat(export.warnings).anyMatch(it -> it.matches(".*waits for bob.*greylisted.*"));
      assertThat(export.warnings).anyMatch(it -> it.matches(".*did not reach cy.*gone.*"));
      MAILBOXES.purgeEmailFromAllMailboxes();

      catchUpFrom(export.exporter().save());

      assertDelivered("bob 2 alerts: 1 critical, 1 ended");
      assertThat((String) MAILBOXES.getReceivedMessages()[0].getContent())
          .containsSubsequence("\ncritical: slow on db", "\nended: slow on db");
      assertThat(export.deadLetters).isEmpty();
    }
  }

  @Test
  void sendsWhatTheStateOfVersion1Owes() throws Exception {
    byte[] text = Resources.toByteArray(Resources.getResource("channels/v1/postponed.base64"));
    catchUpFrom(Base64.getMimeDecoder().decode(text));

    assertDelivered("bob critical: slow on db");
  }

  private static Exporting mail(int at, String rest) {
    String url = "smtp://127.0.0.1:" + at + "?from=stitch@x.invalid&" + rest;
    return new Exporting("smtp", url, "shop");
  }

  private static void catchUpFrom(byte[] saved) {
    try (Exporting export = mail(portWithBrokenTls, "to=ann@x.invalid,bob@x.invalid");
        Exporter restored = new Exporter(export.route(), saved, 0, export, export)) {
      restored.tick(true);
    }
  }

  private static void assertDelivered(String... expected) {
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(delivered()).containsExactlyInAnyOrder(expected));
  }

  private static List<String> delivered() throws Exception {
    List<String> all = new ArrayList<>();
    for (String name : List.of("ann", "bob", "cy")) {
      for (MimeMessage mail :
          MAILBOXES
              .findReceivedMessages(user -> user.getEmail().startsWith(name), any -> true)
              .toList()) {
        all.add(mail.getSubject().replace("[shop]", name));
      }
    }
    return all;
  }

  private static int postfix(String command) throws Exception {
    return new ProcessBuilder(Programs.find("postfix").toString(), "-c", home.toString(), command)
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
        .start()
        .waitFor();
  }
}

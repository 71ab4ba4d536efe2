package io.chainstitch.export.smtp;

import static io.chainstitch.export.channels.Alerts.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.channels.ChannelContract;
import io.chainstitch.export.channels.Texts;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.options.UsageException;
import jakarta.mail.internet.MimeMessage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against GreenMail, a mail server. */
class SmtpIT extends ChannelContract {
  private final GreenMail server = new GreenMail(onLoopback("smtp"));

  @BeforeEach
  void listen() {
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop();
  }

  @Override
  protected String kind() {
    return "smtp";
  }

  @Override
  protected int port() {
    return server.getSmtp().getPort();
  }

  @Override
  protected String url(String address) {
    return "smtp://" + address + "?from=stitch@example.com&to=ops@example.com";
  }

  @Override
  protected Collection<String> stored() throws Exception {
    List<String> texts = new ArrayList<>();
    for (MimeMessage mail : server.getReceivedMessages()) {
      texts.add((String) mail.getContent());
    }
    return Texts.subjects(texts.stream());
  }

  @Test
  void aNameAddsNoHeaderAndARepeatHasTheSameId() throws Exception {
    String name = "é\r\nBcc: x@example.com\r\n\r\n.\r\n=?UTF-8?B?b2s=?=";
    for (int crashes = 0; crashes < 2; crashes++) {
      try (Exporting export = channel("")) {
        export.send(Feed.ALERTS, List.of(start(name, nowMs)));
      }
    }

    MimeMessage[] mails = server.getReceivedMessages();
    assertThat(mails).hasSize(2);
    assertThat(mails[0].getHeader("Bcc")).isNull();
    assertThat(mails[0].getSubject())
        .contains("é\\u000d\\u000aBcc: x@")
        .endsWith("= ?UTF-8?B?b2s= ?=");
    assertThat(mails[0].getMessageID())
        .endsWith("@chainstitch.invalid>")
        .isEqualTo(mails[1].getMessageID());
  }

  @Test
  void logsInAndReachesEveryRecipient() throws Exception {
    server.setUser("stitch@example.com", "stitch", "open/sesame");
    String rest =
        "@127.0.0.1:"
            + port()
            + "?from=stitch@example.com&to=a+x@example.com,b@example.com&to=c@example.com";

    try (Exporting wrong = exporting("smtp://stitch:hunter2" + rest);
        Exporting right = exporting("smtp://stitch:open%2Fsesame" + rest)) {
      assertThatThrownBy(wrong.route()::check)
          .hasMessageContaining("login was refused")
          .hasMessageNotContaining("hunter2");
      right.send(Feed.ALERTS, List.of(start("db", nowMs)));
    }

    assertThat(server.getReceivedMessages()).hasSize(3);
    assertThat(server.getReceivedMessages()[0].getHeader("To")[0]).startsWith("a+x@example.com");
  }

  @Test
  void neverFallsBackToPlainTextOrTrustsAnUnknownCertificate() throws Exception {
    GreenMail secure = new GreenMail(onLoopback("smtps"));
    secure.start();
    try (Exporting plain = channel("starttls=true");
        Exporting unknown =
            exporting(url("127.0.0.1:" + secure.getSmtps().getPort()).replace("smtp:", "smtps:"))) {
      assertThatThrownBy(plain.route()::check).hasMessageContaining("offers no STARTTLS");
      assertThatThrownBy(unknown.route()::check).hasMessageContaining("#ca=FILE.pem");
    } finally {
      secure.stop();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "http://127.0.0.1:1?from=a@b&to=c@d | smtp://HOST:PORT",
        "smtp://127.0.0.1:1?from=a@b | at least one to",
        "smtp://127.0.0.1:1?from=a@b&to=ops | to 'ops' is not like",
        "smtp://127.0.0.1:1?from=a@b&to=c@d%0D%0ARSET | is not like",
        "smtp://127.0.0.1:1?from=a@b&to=c@d&level=info | settings follow a #"
      })
  void refusesABadUrl(String url, String advice) {
    assertThatThrownBy(() -> exporting(url))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(advice);
  }

  static ServerSetup onLoopback(String protocol) {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", protocol);
    setup.setServerStartupTimeout(60_000);
    return setup;
  }
}

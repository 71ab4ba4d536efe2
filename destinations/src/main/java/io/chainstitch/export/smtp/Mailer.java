package io.chainstitch.export.smtp;

import com.google.common.base.Throwables;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.RefusedException;
import io.chainstitch.export.channels.Messenger;
import io.chainstitch.export.channels.Notice;
import jakarta.mail.Address;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.SendFailedException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.SSLException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.eclipse.angus.mail.util.MailConnectException;

/** Sends each notice as a plain-text mail, on a connection of its own. */
final class Mailer implements Messenger {
  private final MailSettings settings;
  private final Destination.Context context;

  Mailer(MailSettings settings, Destination.Context context) {
    this.settings = settings;
    this.context = context;
  }

  @Override
  public void check() throws IOException {
    try {
      connect(Session.getInstance(settings.session())).close();
    } catch (MessagingException e) {
      throw new IOException(explain(e), e);
    }
  }

  @Override
  public void deliver(Notice notice) throws IOException {
    Session session = Session.getInstance(settings.session());
    try (Transport transport = connect(session)) {
      transport.sendMessage(compose(notice, session), settings.to.toArray(new Address[0]));
    } catch (SendFailedException e) {
      Address[] reached = e.getValidSentAddresses();
      if (reached != null && reached.length > 0) {
        // To try again for one mailbox would hold back, or repeat, the mail of all the others.
        List<Address> missed = new ArrayList<>(settings.to);
        missed.removeAll(Arrays.asList(reached));
        context.warn("a mail did not reach " + missed + ": " + explain(e));
      } else if (isAboutTheText(e)) {
        throw new RefusedException(explain(e));
      } else {
        throw new IOException(explain(e), e);
      }
    } catch (MessagingException e) {
      throw new IOException(explain(e), e);
    }
  }

  @Override
  public void close() {}

  private Transport connect(Session session) throws MessagingException {
    // Not through the session's registry, which a job's class loader may hide.
    Transport transport = new SMTPTransport(session, null);
    transport.connect(settings.user, settings.user == null ? null : settings.password.reveal());
    return transport;
  }

  private MimeMessage compose(Notice notice, Session session) throws MessagingException {
    MimeMessage mail =
        new MimeMessage(session) {
          @Override
          protected void updateMessageID() throws MessagingException {
            setHeader("Message-ID", "<" + notice.key() + "@chainstitch.invalid>");
          }
        };
    mail.setFrom(settings.from);
    mail.setRecipients(Message.RecipientType.TO, settings.to.toArray(new Address[0]));
    // A reader would decode a name that looks like an encoded word.
    mail.setSubject(notice.title().replace("=?", "= ?"), "UTF-8");
    mail.setHeader(
        "Date",
        DateTimeFormatter.RFC_1123_DATE_TIME.format(
            Instant.ofEpochMilli(context.nowMs()).atOffset(ZoneOffset.UTC)));
    mail.setHeader("Auto-Submitted", "auto-generated");
    mail.setText(notice.text() + "\n", "UTF-8");
    return mail;
  }

  /** A lasting refusal after the text's last line. Any other is about the settings. */
  private static boolean isAboutTheText(SendFailedException failure) {
    return failure instanceof SMTPSendFailedException
        && ((SMTPSendFailedException) failure).getReturnCode() >= 500
        && ".".equals(((SMTPSendFailedException) failure).getCommand());
  }

  private static String explain(MessagingException failure) {
    String said = String.valueOf(Throwables.getRootCause(failure).getMessage());
    if (failure instanceof AuthenticationFailedException) {
      return "the login was refused (" + said + "); check the user and the password";
    } else if (Throwables.getCausalChain(failure).stream()
        .anyMatch(SSLException.class::isInstance)) {
      return "TLS failed: "
          + said
          + "; if the server's certificate is of your own authority, add #ca=FILE.pem";
    } else if (failure instanceof MailConnectException) {
      return "nothing answers there (" + said + "); check the host and port";
    } else if (said.contains("STARTTLS is required")) {
      return "the server offers no STARTTLS; use smtps://, or allow plain text with #starttls=false";
    }
    return "the mail server failed: " + said;
  }
}

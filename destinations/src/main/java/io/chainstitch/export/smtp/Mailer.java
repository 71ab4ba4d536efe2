package io.chainstitch.export.smtp;

import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.channels.Messenger;
import io.chainstitch.export.channels.Notice;
import io.chainstitch.export.channels.Notices;
import io.chainstitch.export.channels.Pager;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.Target;
import io.chainstitch.proto.AlertWire.Alert;
import jakarta.mail.Address;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.SendFailedException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLException;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.eclipse.angus.mail.util.MailConnectException;

/** Sends each notice as a plain-text mail, on a connection of its own. */
public final class Mailer implements Messenger {
  private static final int PER_MINUTE = 20;
  private static final int MAX_BYTES = 100_000;

  private final MailSettings settings;
  private final Destination.Context context;
  private final Notices notices;
  private final Postponed postponed;

  private Mailer(MailSettings settings, Destination.Context context, Notices notices) {
    this.settings = settings;
    this.context = context;
    this.notices = notices;
    postponed = new Postponed(context);
  }

  public static Destination.Factory setUp(Target target) {
    MailSettings settings = new MailSettings(target);
    return Pager.setUp(
        target,
        PER_MINUTE,
        MAX_BYTES,
        (context, notices) -> new Mailer(settings, context, notices));
  }

  /** Goes as far as the recipients, since most servers judge the sender only there. */
  @Override
  public void check() throws IOException {
    try (SMTPTransport transport = connect()) {
      if (transport.simpleCommand("MAIL FROM:<" + settings.from.getAddress() + ">") < 500) {
        for (InternetAddress to : settings.to) {
          if (transport.simpleCommand("RCPT TO:<" + to.getAddress() + ">") < 500) {
            return;
          }
        }
      }
      throw new IOException(
          "the sender or every recipient is refused: " + transport.getLastServerResponse());
    } catch (MessagingException e) {
      throw new IOException(explain(e), e);
    }
  }

  /** One mailbox that asks for time, as greylisting does, holds no other back. */
  @Override
  public void deliver(Notice notice) throws IOException {
    List<InternetAddress> ready = new ArrayList<>(settings.to);
    ready.removeIf(to -> postponed.byRecipient.containsKey(to.getAddress()));
    List<SMTPAddressFailedException> missed = send(notice, ready);
    if (missed.size() == settings.to.size()) {
      throw new IOException(explain(missed.get(0)));
    }
    Set<String> later = new LinkedHashSet<>(postponed.byRecipient.keySet());
    for (SMTPAddressFailedException miss : missed) {
      if (miss.getReturnCode() < 500) {
        later.add(miss.getAddress().getAddress());
      } else {
        context.warn("a mail did not reach " + miss.getAddress() + ": " + explain(miss));
      }
    }
    later.forEach(to -> postponed.add(to, notice.turns()));
  }

  @Override
  public void catchUp() throws IOException {
    String waiting = "";
    for (InternetAddress to : settings.to) {
      List<Alert> owed = postponed.byRecipient.getOrDefault(to.getAddress(), new ArrayList<>());
      try {
        while (!owed.isEmpty()) {
          sendFirst(owed, to);
        }
        postponed.byRecipient.remove(to.getAddress());
      } catch (IOException e) {
        waiting = "mail waits for " + to + ": " + e.getMessage();
      }
    }
    if (!waiting.isEmpty()) {
      throw new IOException(waiting);
    }
  }

  @Override
  public void writeTo(ByteWriter out) {
    postponed.writeTo(out);
  }

  @Override
  public void readFrom(ByteReader in) {
    postponed.readFrom(in);
    postponed
        .byRecipient
        .keySet()
        .retainAll(Lists.transform(settings.to, InternetAddress::getAddress));
  }

  @Override
  public void close() {}

  private void sendFirst(List<Alert> owed, InternetAddress to) throws IOException {
    Notice notice =
        owed.size() == 1 ? notices.single(owed.get(0)) : notices.digests(owed, owed.size()).get(0);
    try {
      for (SMTPAddressFailedException miss : send(notice, Collections.singletonList(to))) {
        throw miss.getReturnCode() < 500
            ? new IOException(explain(miss))
            : new RefusedException(explain(miss));
      }
    } catch (RefusedException e) {
      notice.turns().forEach(turn -> context.refuse(turn, "for " + to + ", " + e.getMessage()));
    }
    owed.subList(0, notice.turns().size()).clear();
  }

  /** Gives the answers of the recipients that it did not reach, if it has reached all others. */
  private List<SMTPAddressFailedException> send(Notice notice, List<InternetAddress> to)
      throws IOException {
    List<SMTPAddressFailedException> missed = new ArrayList<>();
    if (to.isEmpty()) {
      return missed;
    }
    try (Transport transport = connect()) {
      transport.sendMessage(compose(notice), to.toArray(new Address[0]));
    } catch (SendFailedException e) {
      Iterables.addAll(
          missed, Iterables.filter(Throwables.getCausalChain(e), SMTPAddressFailedException.class));
      Address[] reached = e.getValidSentAddresses();
      if (missed.size() < to.size() && (reached == null || reached.length == 0)) {
        throw isAboutTheText(e) ? new RefusedException(explain(e)) : new IOException(explain(e), e);
      }
    } catch (MessagingException e) {
      throw new IOException(explain(e), e);
    }
    return missed;
  }

  private SMTPTransport connect() throws MessagingException {
    try {
      return connect(false);
    } catch (AuthenticationFailedException | MailConnectException e) {
      throw e;
    } catch (MessagingException e) {
      if (!settings.opportunistic) {
        throw e;
      }
      return connect(true);
    }
  }

  private SMTPTransport connect(boolean plain) throws MessagingException {
    // Not through the session's registry, which a job's class loader may hide.
    SMTPTransport transport = new SMTPTransport(Session.getInstance(settings.session(plain)), null);
    transport.connect(settings.user, settings.user == null ? null : settings.password.reveal());
    return transport;
  }

  private MimeMessage compose(Notice notice) throws MessagingException {
    MimeMessage mail =
        new MimeMessage(Session.getInstance(settings.session(true))) {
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

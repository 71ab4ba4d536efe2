package io.chainstitch.export.smtp;

import com.google.common.base.CharMatcher;
import com.google.common.net.InetAddresses;
import io.chainstitch.http.Target;
import io.chainstitch.http.Tls;
import io.chainstitch.options.Secret;
import io.chainstitch.text.SafeText;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import java.io.Serializable;
import java.io.UnsupportedEncodingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/** A mail server, how to talk to it, and the addresses. */
final class MailSettings implements Serializable {
  private static final long serialVersionUID = 1L;

  final InternetAddress from;
  final List<InternetAddress> to;
  final @Nullable String user;
  final Secret password;

  /** Whether plain text would do, so that any TLS is a gain and its failure no reason to stop. */
  boolean opportunistic;

  private final Properties session = new Properties();
  private final Tls tls;

  MailSettings(Target target) {
    // In an address a plus is a plus.
    String text = target.url().reveal().replace("+", "%2B");
    HttpUrl url = text.matches("smtps?://.*") ? HttpUrl.parse("http" + text.substring(4)) : null;
    if (url == null || !url.encodedPath().equals("/")) {
      throw target.error(
          "the URL must be like smtp://HOST:PORT?from=A&to=B, or start with smtps://");
    }
    for (String name : url.queryParameterNames()) {
      if (!name.equals("from") && !name.equals("to")) {
        throw target.error(
            "only from and to follow the ?; settings follow a #, and so must "
                + SafeText.quote(name));
      }
    }
    List<InternetAddress> senders = addresses(url, "from", target);
    to = addresses(url, "to", target);
    if (senders.size() != 1 || to.isEmpty()) {
      throw target.error("the URL needs one from and at least one to, like ?from=A&to=B,C");
    }
    from = senders.get(0);
    user = target.user();
    password = target.password();
    tls = new Tls(target);
    configure(url, target);
  }

  Properties session(boolean plain) {
    Properties all = new Properties();
    all.putAll(session);
    if (plain) {
      all.put("mail.smtp.starttls.enable", "false");
    } else if (tls.isCustom()) {
      all.put("mail.smtp.ssl.socketFactory", tls.sockets());
    }
    return all;
  }

  private void configure(HttpUrl url, Target target) {
    int timeoutMs = target.timeoutMs();
    boolean hasPort = target.origin().matches(".*:\\d+");
    boolean starttls = !url.isHttps() && target.flag("starttls", true);
    // A password crosses no network in the clear, unless starttls=false says so.
    boolean required =
        target.setting("starttls") != null || (user != null && !isLoopback(url.host()));
    set("host", url.host());
    set("port", hasPort ? url.port() : url.isHttps() ? 465 : 25);
    set("auth", user != null);
    set("ssl.enable", url.isHttps());
    opportunistic = starttls && !required && !tls.isCustom();
    set("ssl.checkserveridentity", !opportunistic);
    if (opportunistic) {
      set("ssl.trust", "*");
    }
    // Otherwise a server that the given authority has not signed is tried with the JVM's.
    set("socketFactory.fallback", false);
    set("starttls.enable", starttls);
    set("starttls.required", starttls && required);
    set("connectiontimeout", timeoutMs);
    set("timeout", timeoutMs);
    set("writetimeout", timeoutMs);
    set("sendpartial", true);
  }

  private void set(String name, Object value) {
    session.setProperty("mail.smtp." + name, value.toString());
  }

  private static boolean isLoopback(String host) {
    return host.equals("localhost")
        || (InetAddresses.isInetAddress(host) && InetAddresses.forString(host).isLoopbackAddress());
  }

  private static List<InternetAddress> addresses(HttpUrl url, String name, Target target) {
    List<InternetAddress> all = new ArrayList<>();
    for (String list : url.queryParameterValues(name)) {
      String text = list == null ? "" : list;
      try {
        for (InternetAddress address : InternetAddress.parse(text, true)) {
          if (!address.getAddress().matches("[!-~]+@[!-~]+")
              || CharMatcher.javaIsoControl().matchesAnyOf(text)) {
            throw new AddressException();
          }
          all.add(new InternetAddress(address.getAddress(), address.getPersonal(), "UTF-8"));
        }
      } catch (AddressException | UnsupportedEncodingException e) {
        throw target.error(name + " " + SafeText.quote(text) + " is not like name@example.com");
      }
    }
    return all;
  }
}

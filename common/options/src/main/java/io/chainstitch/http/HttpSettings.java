package io.chainstitch.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.options.Secret;
import io.chainstitch.options.UsageException;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import okhttp3.Credentials;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/** How to reach a server over HTTP. These settings are the same for every server. */
public final class HttpSettings implements Serializable {
  private static final long serialVersionUID = 1L;

  final Secret url;
  final long timeoutMs;
  final Tls tls;
  private final @Nullable String user;
  private final Secret password;
  private final Map<String, Secret> headers = new LinkedHashMap<>();

  public HttpSettings(Target target) {
    url = target.url();
    if (HttpUrl.parse(url.reveal()) == null) {
      throw target.error("the URL must start with http:// or https://, and name a host and port");
    }
    timeoutMs = target.timeoutMs();
    tls = new Tls(target);
    user = target.user();
    password = target.password();
    if (user != null && !password.hasReferences()) {
      target.hide(Credentials.basic(user, password.reveal(), UTF_8));
    }
    target.settingsUnder("header.").forEach((name, text) -> headers.put(name, target.hide(text)));
    headers();
  }

  public Http open() {
    return new Http(this);
  }

  /** Read anew for each request, so that a secret can be replaced while a job runs. */
  Map<String, String> headers() {
    Map<String, String> revealed = new LinkedHashMap<>();
    if (user != null) {
      revealed.put("Authorization", Credentials.basic(user, password.reveal(), UTF_8));
    }
    headers.forEach(
        (name, secret) -> {
          String value = secret.reveal();
          if (name.isEmpty() || !value.matches("[ -~]*")) {
            throw new UsageException(
                "the setting header." + name + " needs a name, and one line of printable ASCII");
          }
          revealed.put(name, value);
        });
    return revealed;
  }
}

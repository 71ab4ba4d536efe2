package io.chainstitch.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.hash.Hashing;
import io.chainstitch.options.Secret;
import io.chainstitch.options.SmallFile;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import io.chainstitch.time.Durations;
import java.io.UnsupportedEncodingException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One {@code URL#setting=value&setting=value}. The settings are for the client, and like any
 * fragment are never sent. No message from here repeats the URL, which may hold secrets.
 */
public final class Target {
  private static final String REFERENCE = "\\$\\{[^}]*}";
  private static final Pattern URL =
      Pattern.compile(
          "(?<scheme>[A-Za-z]+)://(?:(?<login>[^/?:]*:"
              + REFERENCE
              + "|[^/?]*)@)?"
              + "(?<server>(?:[\\w.-]+|\\[[\\w:.%]+])(?::\\d{1,5})?)(?<rest>[/?]\\S*)?");

  private final String flag;
  private final String origin;
  private final String url;
  private final Map<String, String> settings = new LinkedHashMap<>();
  private final Map<String, String> defaults = new HashMap<>();
  private final Set<String> asked = new TreeSet<>();
  private final Secrets secrets = new Secrets();
  private final @Nullable String user;
  private final Secret password;

  /** Takes the flag that gave the URL, such as {@code --llm}, for its messages. */
  public Target(String flag, String text) {
    this.flag = flag;
    int hash = text.indexOf('#');
    String typed = hash < 0 ? text : text.substring(0, hash);
    boolean byReference = typed.matches(REFERENCE);
    Matcher parts = URL.matcher(byReference ? Secret.of(typed).reveal() : typed);
    if (!parts.matches()) {
      throw error(
          "the URL is not like http://HOST:PORT or https://USER:PASSWORD@HOST:PORT;"
              + " in a password write # as %23, / as %2F and ? as %3F");
    }
    origin = parts.group("scheme") + "://" + parts.group("server");
    String rest = Strings.nullToEmpty(parts.group("rest"));
    url = byReference ? typed : origin + rest;
    String login = parts.group("login");
    if (byReference && login != null) {
      throw error("give a password by itself, as in https://USER:${env:NAME}@HOST:PORT");
    }
    int colon = login == null ? -1 : login.indexOf(':');
    user = login == null ? null : decode(colon < 0 ? login : login.substring(0, colon));
    password = hide(login == null || colon < 0 ? "" : decode(login.substring(colon + 1)));
    secrets.addUrl(Secret.of(url));
    if (hash >= 0) {
      Splitter.on('&').omitEmptyStrings().split(text.substring(hash + 1)).forEach(this::addSetting);
    }
  }

  /** Of the URL as it was typed, without login and settings. It outlasts a password. */
  public String hash() {
    return Hashing.sha256().hashString(url, UTF_8).toString();
  }

  /** The scheme, host and port, which are safe to show. */
  public String origin() {
    return origin;
  }

  /** With its path and query, which may be secret, but no user, password or settings. */
  public Secret url() {
    return Secret.of(url);
  }

  public @Nullable String user() {
    return user;
  }

  public Secret password() {
    return password;
  }

  /** Gives a setting the value of a flag, unless the URL has its own. */
  public void setDefault(String name, String value) {
    defaults.put(name, value);
  }

  public @Nullable String setting(String name) {
    asked.add(name);
    return settings.containsKey(name) ? settings.get(name) : defaults.get(name);
  }

  /** The settings whose names start so, by the rest of their names. */
  public Map<String, String> settingsUnder(String prefix) {
    Map<String, String> found = new LinkedHashMap<>();
    settings.forEach(
        (name, value) -> {
          if (name.startsWith(prefix)) {
            asked.add(name);
            found.put(name.substring(prefix.length()), value);
          }
        });
    return found;
  }

  public int count(String name, int otherwise) {
    String text = setting(name);
    if (text != null && !text.matches("\\d{1,9}")) {
      throw error(name + " must be a whole number, not " + SafeText.quote(text));
    }
    return text == null ? otherwise : Integer.parseInt(text);
  }

  public boolean flag(String name, boolean otherwise) {
    String text = setting(name);
    if (text != null && !text.matches("true|false")) {
      throw error(name + " must be true or false, not " + SafeText.quote(text));
    }
    return text == null ? otherwise : text.equals("true");
  }

  public long durationMs(String name, long otherwise) {
    String text = setting(name);
    try {
      return text == null ? otherwise : Durations.parseMs(text);
    } catch (IllegalArgumentException e) {
      throw error(name + ": " + e.getMessage());
    }
  }

  /** The time limit of one request. */
  public int timeoutMs() {
    long ms = durationMs("timeout", 30_000);
    if (ms == 0 || ms > Integer.MAX_VALUE) {
      throw error("timeout must be from 1ms to 24d");
    }
    return (int) ms;
  }

  /** The contents of the file that a setting names. */
  public byte @Nullable [] file(String name) {
    String path = setting(name);
    return path == null ? null : SmallFile.bytes(path, SmallFile.MB, unreadable(name, path));
  }

  public @Nullable String fileText(String name) {
    String path = setting(name);
    return path == null ? null : SmallFile.text(path, SmallFile.MB, unreadable(name, path));
  }

  private Function<String, RuntimeException> unreadable(String name, String path) {
    return cause -> error(name + " " + SafeText.quote(path) + ": " + SafeText.escape(cause));
  }

  /** A setting that is secret, and may be a reference to a file or a variable. */
  public @Nullable Secret secret(String name) {
    String text = setting(name);
    return text == null ? null : hide(text);
  }

  /** Keeps a value out of logs, errors and dead letters, also when a server repeats it. */
  public Secret hide(String text) {
    Secret secret = Secret.of(text);
    secrets.add(secret);
    return secret;
  }

  public Secrets secrets() {
    return secrets;
  }

  /** Throws if the URL has a setting that nothing has asked for. */
  public void checkNoOtherSettings() {
    for (String name : settings.keySet()) {
      if (!asked.contains(name)) {
        throw error(
            "unknown setting " + SafeText.quote(name) + Suggestions.didYouMean(name, asked));
      }
    }
  }

  public UsageException error(String problem) {
    return new UsageException(flag + ": " + problem);
  }

  private void addSetting(String pair) {
    if (!pair.matches("(?s)[\\w.-]+=.*")) {
      throw error("what follows # must be like NAME=VALUE&NAME=VALUE; elsewhere write # as %23");
    }
    String name = pair.substring(0, pair.indexOf('='));
    if (settings.put(name, decode(pair.substring(name.length() + 1))) != null) {
      throw error(name + " is set twice");
    }
  }

  /** A plus is a space only in forms. In a password or a token it is a plus. */
  private String decode(String text) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8.name());
    } catch (UnsupportedEncodingException | IllegalArgumentException e) {
      throw error("a % in the URL is not followed by two hex digits; write % itself as %25");
    }
  }
}

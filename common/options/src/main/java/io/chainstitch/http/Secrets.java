package io.chainstitch.http;

import com.google.common.base.Splitter;
import io.chainstitch.options.Secret;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import okhttp3.HttpUrl;

/** The values that must not be shown of one server. */
public final class Secrets implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MAX_CHARS = 600;

  /** A part of a path that is this long may be a token, as in Slack's hooks. */
  private static final int TOKEN_CHARS = 16;

  private final List<Secret> values = new ArrayList<>();
  private final List<Secret> urls = new ArrayList<>();

  void add(Secret value) {
    values.add(value);
  }

  void addUrl(Secret url) {
    urls.add(url);
  }

  /** A server's or a library's words as one short line, fit for a log. */
  public String scrub(String text) {
    List<String> hidden = new ArrayList<>();
    for (Secret secret : values) {
      String value = revealed(secret);
      hidden.add(value);
      // A server may repeat a token without the word before it.
      hidden.add(value.replaceFirst("(?i)^(bearer|basic|apikey|token) ", ""));
    }
    urls.forEach(url -> addTokens(revealed(url), hidden));
    hidden.removeIf(String::isEmpty);
    hidden.sort(Comparator.comparingInt(String::length).reversed());
    String clean = text.replaceAll("Basic [A-Za-z0-9+/]{8,}=*", "Basic [hidden]");
    for (String value : hidden) {
      clean = clean.replace(value, "[hidden]");
    }
    clean = clean.trim().replaceAll("\\s+", " ");
    return SafeText.escape(
        clean.length() <= MAX_CHARS ? clean : clean.substring(0, MAX_CHARS) + "...");
  }

  private static void addTokens(String text, List<String> hidden) {
    HttpUrl url = HttpUrl.parse(text.replaceFirst("^[A-Za-z]+:", "http:"));
    if (url == null) {
      return;
    }
    url.encodedPathSegments().stream().filter(s -> s.length() >= TOKEN_CHARS).forEach(hidden::add);
    for (String query : new String[] {url.encodedQuery(), url.query()}) {
      for (String pair : Splitter.on('&').split(query == null ? "" : query)) {
        if (pair.matches("(?is)[^=]*(pass|token|key|secret|sig)[^=]*=.*")) {
          hidden.add(pair.substring(pair.indexOf('=') + 1));
        }
      }
    }
  }

  /** One that cannot be read has not been sent either. */
  private static String revealed(Secret secret) {
    try {
      return secret.reveal();
    } catch (UsageException e) {
      return "";
    }
  }
}

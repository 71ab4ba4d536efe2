package io.chainstitch.options;

import com.google.common.base.CharMatcher;
import io.chainstitch.text.SafeText;
import java.io.Serializable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Text in which {@code ${file:PATH}} and {@code ${env:NAME}} stand for what that file or variable
 * holds where the text is used. Only the references are serialized, so a secret given this way is
 * in neither a command line nor a job graph.
 */
public final class Secret implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{(file|env):([^}]+)}");
  private static final int MAX_BYTES = 64 << 10;

  private final String text;

  private Secret(String text) {
    this.text = text;
  }

  /** Takes plain text, a reference, or a mix such as {@code Bearer ${env:TOKEN}}. Reads nothing. */
  public static Secret of(String text) {
    return new Secret(text);
  }

  public boolean hasReferences() {
    return REFERENCE.matcher(text).find();
  }

  /**
   * Reads the files and variables anew, so a rotated secret is seen. Never keep the result in a
   * field that is serialized.
   *
   * @throws UsageException if one is missing or empty here
   */
  public String reveal() {
    StringBuffer revealed = new StringBuffer();
    Matcher reference = REFERENCE.matcher(text);
    while (reference.find()) {
      String value = read(reference.group(1), reference.group(2));
      reference.appendReplacement(revealed, Matcher.quoteReplacement(value));
    }
    return reference.appendTail(revealed).toString();
  }

  /** Safe to log: it shows a lone reference, and no other text. */
  @Override
  public String toString() {
    return REFERENCE.matcher(text).matches() ? SafeText.escape(text) : "[hidden]";
  }

  private static String read(String kind, String name) {
    String value = kind.equals("env") ? System.getenv(name) : readFile(name);
    if (value == null) {
      throw unreadable(kind, name, "the variable is not set");
    }
    if (value.isEmpty()) {
      throw unreadable(kind, name, "it is empty");
    }
    return value;
  }

  /** Editors and {@code echo} add a last line end, which is no part of it. */
  private static String readFile(String name) {
    return CharMatcher.anyOf("\r\n")
        .trimTrailingFrom(
            SmallFile.text(name, MAX_BYTES, cause -> unreadable("file", name, cause)));
  }

  private static UsageException unreadable(String kind, String name, String cause) {
    return new UsageException(
        SafeText.escape("the secret ${" + kind + ":" + name + "} cannot be read: " + cause)
            + ". A job needs it on every TaskManager, and a command where it runs");
  }
}

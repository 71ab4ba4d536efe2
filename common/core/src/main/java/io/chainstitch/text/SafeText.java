package io.chainstitch.text;

/** Keeps users' text from acting on the terminal or the log that shows it. */
public final class SafeText {
  private static final int QUOTED_CHARS = 60;

  private SafeText() {}

  /** The text with control and direction-changing characters written as escapes. */
  public static String escape(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      char unit = text.charAt(at);
      if (actsOnDisplay(unit)) {
        safe.append(String.format("\\u%04x", (int) unit));
      } else {
        safe.append(unit);
      }
    }
    return safe.toString();
  }

  /** The start of the text, escaped and in quotes, for an error message. */
  public static String quote(String text) {
    return "'" + escape(cut(text, QUOTED_CHARS)) + "'";
  }

  /** The text, or else its first so many characters and three dots. */
  public static String cut(String text, int maxChars) {
    return text.codePointCount(0, text.length()) <= maxChars
        ? text
        : text.substring(0, text.offsetByCodePoints(0, maxChars)) + "...";
  }

  private static boolean actsOnDisplay(char unit) {
    boolean separatorOrOverride = unit >= 0x2028 && unit <= 0x202E;
    boolean isolate = unit >= 0x2066 && unit <= 0x2069;
    return Character.isISOControl(unit) || separatorOrOverride || isolate;
  }
}

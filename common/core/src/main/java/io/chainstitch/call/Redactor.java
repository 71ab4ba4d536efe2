package io.chainstitch.call;

import static io.chainstitch.call.Credentials.isInToken;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.chainstitch.bytes.ByteWriter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Looks through a text, and copies it only once a part of it is replaced. */
abstract class Redactor {
  static final byte[] HIDDEN = "[hidden]".getBytes(ISO_8859_1);

  private static final int LONGEST_LINK = 100;

  byte[] bytes = HIDDEN;
  int from;
  int to;

  private int copiedTo;
  private @Nullable ByteWriter out;

  final void begin(byte[] text, int first, int last) {
    bytes = text;
    from = first;
    to = last;
    copiedTo = first;
    out = null;
  }

  /** The text with its replacements, or null if there was none. */
  final byte @Nullable [] redacted() {
    return out == null ? null : out.writeRaw(bytes, copiedTo, to - copiedTo).toByteArray();
  }

  /** Past what the pattern finds right here, if anything. */
  final int after(Pattern pattern, int at) {
    Matcher found = pattern.matcher(text(at, Math.min(to, at + LONGEST_LINK)));
    return found.lookingAt() ? at + found.end() : at;
  }

  final int replace(int first, int last) {
    if (first < last && first >= copiedTo) {
      out = out == null ? new ByteWriter(to - from + HIDDEN.length) : out;
      out.writeRaw(bytes, copiedTo, first - copiedTo).writeRaw(HIDDEN);
      copiedTo = last;
    }
    return Math.max(first, last);
  }

  /** Whether the word is this one, in any case. */
  final boolean is(int word, int end, String lower) {
    if (end - word != lower.length()) {
      return false;
    }
    int at = 0;
    while (at < lower.length() && (bytes[word + at] | 0x20) == lower.charAt(at)) {
      at++;
    }
    return at == lower.length();
  }

  final int until(int first, String marks) {
    return until(first, to, marks);
  }

  /** No mark is a character of a token. */
  final int until(int first, int last, String marks) {
    int at = first;
    while (at < last && (isInToken(bytes[at]) || marks.indexOf(bytes[at]) < 0)) {
      at++;
    }
    return at;
  }

  final int past(int first, String marks) {
    int at = first;
    while (at < to && marks.indexOf(bytes[at]) >= 0) {
      at++;
    }
    return at;
  }

  final String text(int first, int last) {
    return new String(bytes, first, last - first, ISO_8859_1);
  }
}

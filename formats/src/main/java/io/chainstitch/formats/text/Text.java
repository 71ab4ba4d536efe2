package io.chainstitch.formats.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import io.chainstitch.call.Hiding;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The lines of a file or a message. They may end in LF, CR LF or CR. */
public final class Text {
  /** The longest row or JSON object. */
  public static final int MAX_ROW_CHARS = 1 << 20;

  public static final String TOO_LONG = "the row is longer than the limit of 1048576 characters";
  public static final String MISENCODED =
      "the text is not UTF-8; name a file's encoding, like --encoding GBK or --encoding"
          + " windows-1252";
  public static final char BYTE_ORDER_MARK = 0xFEFF;

  /**
   * What bytes that make no sense become, so that they spoil one row. No valid text has it alone.
   */
  static final char UNDECODABLE = Character.MIN_LOW_SURROGATE;

  private static final int QUOTED_CHARS = 1_000;
  private static final char NO_BREAK_SPACE = 0xA0;
  private static final char ZERO_WIDTH_SPACE = 0x200B;
  private static final char DOS_END_OF_FILE = 0x1A;

  private final Reader in;
  private final char[] buffer;
  private final Wrappers wrappers;
  private boolean unwraps = true;
  private int position;
  private int limit;
  private long line = 1;

  public Text(InputStream bytes, Charset encoding, int bufferSize, Predicate<String> isOwnKey) {
    wrappers = new Wrappers(isOwnKey);
    in =
        new InputStreamReader(
            bytes,
            encoding
                .newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE)
                .replaceWith(String.valueOf(UNDECODABLE)));
    buffer = new char[bufferSize];
  }

  /** Spaces, and the invisible characters that come along when text is pasted or joined. */
  public static boolean isPadding(int unit) {
    if (unit > ' ' && unit < NO_BREAK_SPACE) {
      return false;
    }
    return Character.isWhitespace(unit)
        || Character.isSpaceChar(unit)
        || unit == BYTE_ORDER_MARK
        || unit == ZERO_WIDTH_SPACE
        || unit == DOS_END_OF_FILE;
  }

  /** Where the padding from there on ends. */
  public static int skipPadding(String text, int from) {
    int at = from;
    while (at < text.length() && isPadding(text.charAt(at))) {
      at++;
    }
    return at;
  }

  public static String trim(String text) {
    int from = skipPadding(text, 0);
    int to = text.length();
    while (from < to && isPadding(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  /** The start of a line as a message may show it, which is without its credentials. */
  public static String quote(String line) {
    byte[] start = Ascii.truncate(line, QUOTED_CHARS, "").getBytes(UTF_8);
    byte[] hidden = new Hiding().hide(start, 0, start.length);
    return SafeText.quote(hidden == null ? line : new String(hidden, UTF_8));
  }

  public long lineNumber() {
    return line;
  }

  public Wrappers wrappers() {
    return wrappers;
  }

  /** The next line without its wrappers, or the start of one that is too long. Null at the end. */
  public @Nullable Line readLine() throws IOException {
    Line first = readUnwrapped();
    for (Line part = first; part != null && part.goesOn(); ) {
      part = readPart();
    }
    return first;
  }

  /** For the rows below a header that had no wrapper. */
  void stopUnwrapping() {
    unwraps = false;
  }

  @Nullable Line readUnwrapped() throws IOException {
    for (Line part = readPart(); part != null; part = readPart()) {
      Line inner = unwraps ? wrappers.unwrap(part) : part;
      if (inner != null) {
        return inner;
      }
    }
    return wrappers.nextUnfinished();
  }

  /** The next line as it stands. One that is too long for a row comes in several parts. */
  public @Nullable Line readPart() throws IOException {
    StringBuilder begun = null;
    while (isBuffered()) {
      int from = position;
      int to = from;
      while (to < limit && buffer[to] != '\n' && buffer[to] != '\r') {
        to++;
      }
      position = to;
      if (to < limit && begun == null) {
        return new Line(line++, new String(buffer, from, to - from), skipEnding());
      }
      begun = (begun == null ? new StringBuilder() : begun).append(buffer, from, to - from);
      if (to < limit) {
        return new Line(line++, begun.toString(), skipEnding());
      } else if (begun.length() > MAX_ROW_CHARS) {
        return new Line(line, begun.toString(), null);
      }
    }
    return begun == null ? null : new Line(line, begun.toString(), "");
  }

  private String skipEnding() throws IOException {
    if (buffer[position++] == '\n') {
      return "\n";
    }
    boolean isPair = isBuffered() && buffer[position] == '\n';
    position += isPair ? 1 : 0;
    return isPair ? "\r\n" : "\r";
  }

  private boolean isBuffered() throws IOException {
    if (position == limit) {
      position = 0;
      limit = Math.max(0, in.read(buffer, 0, buffer.length));
    }
    return position < limit;
  }

  /**
   * A code such as 503.0, as a data frame writes it when its column has gaps, without the point.
   */
  public static String wholeCode(String code) {
    return code.endsWith(".0") && code.matches("\\d+\\.0")
        ? code.substring(0, code.length() - 2)
        : code;
  }
}

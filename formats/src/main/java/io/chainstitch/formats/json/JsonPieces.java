package io.chainstitch.formats.json;

import io.chainstitch.formats.text.Text;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Cuts JSON into its outermost objects, and whatever else lies between them. They may stand in
 * arrays or follow one another, on one line or many.
 *
 * <p>A parser cannot go on after an error, so this looks only at quotes, braces and indentation,
 * and leaves the judging to the parser, one object at a time.
 */
final class JsonPieces {
  /** Not just any bracket: a line of a text log may start with one. */
  static final Pattern ARRAY_START =
      Pattern.compile(
          "(\\[\\s*){1,4}([{\\]]|\"\\{|null|$|(-?[\\d.]+|\"[^\"]*\"|true|false)\\s*,\\s*[{\"])");

  private static final int ENDED = Integer.MIN_VALUE;

  private final Text text;
  private final int maxChars;
  private final StringBuilder piece = new StringBuilder();
  private long line;
  private int openArrays;
  private int indent;
  private int wrapperDepth;
  private int arraysOutsideWrapper;
  private boolean isWrapperTail;
  private boolean inValidWrapper;

  // Where the object that is being taken stands.
  private int ownIndent;
  private int depth;
  private int last;
  private boolean inString;
  private boolean escaped;
  private boolean onFirstLine;
  private boolean compact;
  private boolean lineIsBlank;
  private boolean isQuotedObject;

  JsonPieces(Text text, int maxChars) {
    this.text = text;
    this.maxChars = maxChars;
  }

  /** The line on which the last piece starts. */
  long line() {
    return line;
  }

  boolean isInArray() {
    return openArrays > 0;
  }

  /** Whether the last piece is what follows the array in a wrapper. */
  boolean isWrapperTail() {
    return isWrapperTail;
  }

  /** Null at the end. After one that is too long, call {@link #skipRest} or {@link #enter}. */
  @Nullable String next() throws IOException {
    isWrapperTail = false;
    for (int unit = text.peek(); unit != Text.END; unit = text.peek()) {
      if (unit == '[' && startsArray()) {
        openArrays++;
      } else if (unit == ']' && isInArray()) {
        openArrays--;
      } else if (unit != ',' && !Text.isPadding(unit) && !endsCString(unit)) {
        return takePiece(unit == '{' ? 0 : -1);
      }
      indent = unit == '\n' ? 0 : indent + 1;
      text.skip();
      if (wrapperDepth > 0 && openArrays == arraysOutsideWrapper) {
        isWrapperTail = true;
        String tail = takePiece(wrapperDepth);
        wrapperDepth = 0;
        inValidWrapper = false;
        return tail;
      }
    }
    return null;
  }

  void skipRest() throws IOException {
    take(false);
  }

  boolean canEnter() {
    return wrapperDepth == 0;
  }

  /**
   * Goes on inside the last piece, in the array that opens at this char, so many objects deep. If
   * the piece is valid JSON, no object in it is broken, however it is indented.
   */
  void enter(int arrayAt, int objects, boolean isValid) throws IOException {
    inValidWrapper = isValid;
    text.unread(piece.substring(arrayAt + 1));
    arraysOutsideWrapper = openArrays++;
    wrapperDepth = objects;
  }

  /** A bracket that ends the buffer tells nothing, so this waits for what follows it. */
  private boolean startsArray() throws IOException {
    text.skip();
    text.peek();
    text.unread("[");
    return ARRAY_START.matcher(text.preview()).lookingAt();
  }

  /** A program in C may send the zero that ends its string. */
  private boolean endsCString(int unit) throws IOException {
    return unit == 0 && text.preview().length() == 1;
  }

  private String takePiece(int atDepth) throws IOException {
    line = text.lineNumber();
    piece.setLength(0);
    begin(atDepth);
    isQuotedObject = atDepth < 0 && text.preview().startsWith("\"{");
    take(true);
    return piece.toString();
  }

  /** A depth below zero stands for text that is no object. */
  private void begin(int atDepth) {
    depth = atDepth;
    ownIndent = atDepth > 0 ? 0 : indent;
    last = 0;
    inString = false;
    escaped = false;
    onFirstLine = true;
    compact = false;
    lineIsBlank = false;
  }

  /** To the end of the piece; or, if it is kept, to just past the limit. */
  private void take(boolean keep) throws IOException {
    for (int unit = text.peek(); unit != Text.END && !endsBefore(unit); unit = text.peek()) {
      if (keep) {
        if (piece.length() > maxChars) {
          return;
        }
        piece.append((char) unit);
      }
      text.skip();
      if (depth >= 0 && closes(unit)) {
        depth = ENDED;
        return;
      }
      if (isQuotedObject) {
        inString ^= unit == '"' && !escaped;
        escaped = unit == '\\' && !escaped;
      }
    }
  }

  private boolean endsBefore(int unit) {
    if (depth < 0) {
      boolean endsElement = isInArray() && !inString && (unit == ',' || unit == ']');
      return depth == ENDED || unit == '\n' || endsElement;
    }
    // A brace that starts a line, no deeper than this object's own, starts the next object.
    return unit == '{'
        && !inValidWrapper
        && lineIsBlank
        && indent <= ownIndent
        && (compact || (depth == 1 && last != ':'));
  }

  private boolean closes(int unit) {
    if (unit == '\n') {
      // No string holds a line end, so a missing quote spoils nothing below it.
      inString = false;
      onFirstLine = false;
      lineIsBlank = true;
      indent = 0;
    } else if (inString) {
      inString = unit != '"' || escaped;
      escaped = unit == '\\' && !escaped;
    } else if (unit == ' ' || unit == '\t') {
      indent += lineIsBlank ? 1 : 0;
    } else {
      lineIsBlank = false;
      last = unit;
      if (unit == '"') {
        compact |= onFirstLine;
        inString = true;
        escaped = false;
      } else if (unit == '{' || unit == '[') {
        depth++;
      } else if (unit == '}' || unit == ']') {
        return --depth == 0;
      }
    }
    return false;
  }
}

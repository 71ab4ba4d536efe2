package io.chainstitch.formats.json;

import io.chainstitch.formats.text.Line;
import io.chainstitch.formats.text.Text;
import java.io.IOException;
import java.util.regex.Pattern;

/**
 * Cuts lines of JSON into their outermost objects, and whatever else lies between them. They may
 * stand in arrays or follow one another, on one line or many.
 *
 * <p>A parser cannot go on after an error, so this looks only at quotes, braces and indentation,
 * and leaves the judging to the parser, one object at a time.
 */
final class JsonPieces {
  /** Not just any bracket: a line of a text log may start with one. */
  static final Pattern ARRAY_START =
      Pattern.compile(
          "(\\[\\s*){1,4}([{\\]]|null|$|(-?[\\d.]+|\"[^\"]*\"|true|false)\\s*,\\s*[{\"])");

  interface Handler {
    /** Of a piece that is too long, it gets the start only. */
    void read(Line piece, JsonPieces from) throws IOException;
  }

  private final int maxChars;
  private final Handler handler;
  private long objects;
  private int openArrays;
  private boolean isMidLine;
  private boolean dropsLine;

  // The object around the array of a batch.
  private int batchDepth;
  private int arraysOutsideBatch;
  private boolean isBatchValid;

  // The object that is being taken.
  private final StringBuilder piece = new StringBuilder();
  private long firstLine;
  private int indent;
  private int depth;
  private char last;
  private boolean inString;
  private boolean isEscaped;
  private boolean isCompact;
  private boolean isDropped;

  JsonPieces(int maxChars, Handler handler) {
    this.maxChars = maxChars;
    this.handler = handler;
  }

  void feed(Line line) throws IOException {
    String text = line.text();
    int first = isMidLine ? -1 : Text.skipPadding(text, 0);
    while (depth > 0 && first >= 0 && first < text.length() && isCutBy(text.charAt(first), first)) {
      end();
    }
    for (int at = 0; at < text.length() && !dropsLine; ) {
      at = depth > 0 ? take(line, at) : between(line, at, first);
    }
    if (!line.goesOn()) {
      // No string holds a line end, so a missing quote spoils nothing below it.
      while (depth > 0 && inString && isCompact) {
        end();
      }
      piece.append(depth > 0 && !isDropped ? "\n" : "");
      inString = false;
      dropsLine = false;
    }
    isMidLine = line.goesOn();
  }

  /** At the end of the input. False if an array is still open. */
  boolean finish() throws IOException {
    while (depth > 0) {
      end();
    }
    return openArrays == 0;
  }

  boolean isFirst() {
    return objects == 1;
  }

  boolean isInArray() {
    return openArrays > 0;
  }

  boolean isInBatch() {
    return batchDepth > 0;
  }

  /** Whether the piece is what follows the array of a batch. */
  boolean isBatchTail() {
    return isInBatch() && openArrays == arraysOutsideBatch;
  }

  /** Goes on in the piece's array. If the piece is valid, indentation cuts no object in it. */
  void enter(Line object, Batch batch, boolean isValid) throws IOException {
    String text = object.text();
    long number = object.number() + text.substring(0, batch.arrayAt).split("\n", -1).length - 1;
    begin(0, number, 0);
    arraysOutsideBatch = openArrays++;
    batchDepth = batch.depth;
    isBatchValid = isValid;
    isMidLine = true;
    String[] lines = text.substring(batch.arrayAt + 1).split("\n", -1);
    for (int i = 0; i < lines.length; i++) {
      feed(new Line(number + i, lines[i], i < lines.length - 1 ? "\n" : null));
    }
  }

  private int between(Line line, int at, int first) throws IOException {
    String text = line.text();
    char unit = text.charAt(at);
    boolean isWholeLine = at == first && !isInArray();
    objects += unit == '{' ? 1 : 0;
    if (unit == '{' && isWholeLine && line.record() != null) {
      handler.read(line, this);
      return text.length();
    } else if (unit == '{') {
      begin(1, line.number(), at == first ? at : first + 1);
      piece.append(unit);
    } else if (unit == '[' && ARRAY_START.matcher(text).region(at, text.length()).lookingAt()) {
      openArrays++;
    } else if (unit == ']' && isInArray()) {
      openArrays--;
      begin(isBatchTail() ? batchDepth : 0, line.number(), 0);
    } else if (unit != ',' && !Text.isPadding(unit)) {
      int to = isInArray() ? at : text.length();
      while (to < text.length() && text.charAt(to) != ',' && text.charAt(to) != ']') {
        to++;
      }
      handler.read(isWholeLine ? line : new Line(line.number(), text.substring(at, to), ""), this);
      dropsLine = !isInArray();
      return to;
    }
    return at + 1;
  }

  private void begin(int atDepth, long line, int atIndent) {
    piece.setLength(0);
    depth = atDepth;
    firstLine = line;
    indent = atIndent;
    last = 0;
    inString = false;
    isEscaped = false;
    isCompact = false;
    isDropped = false;
  }

  /** To the end of the object or of the line. */
  private int take(Line line, int from) throws IOException {
    String text = line.text();
    int at = from;
    while (at < text.length() && depth > 0) {
      char unit = text.charAt(at++);
      if (inString) {
        inString = unit != '"' || isEscaped;
        isEscaped = unit == '\\' && !isEscaped;
      } else if (unit > ' ') {
        last = unit;
        inString = unit == '"';
        isEscaped = false;
        isCompact |= inString && line.number() == firstLine;
        depth += unit == '{' || unit == '[' ? 1 : unit == '}' || unit == ']' ? -1 : 0;
      }
    }
    piece.append(text, from, isDropped ? from : at);
    if (depth == 0) {
      end();
    } else if (!isDropped && piece.length() > maxChars) {
      isDropped = true;
      handler.read(new Line(firstLine, piece.toString(), null), this);
    }
    return at;
  }

  /** Whether a line that starts so is no part of the object, which must then have been cut. */
  private boolean isCutBy(char unit, int column) {
    if (isBatchValid || column > indent) {
      return false;
    }
    return unit == '{'
        ? isCompact || (depth == 1 && last != ':')
        : isCompact && column == 0 && "\"}],".indexOf(unit) < 0;
  }

  private void end() throws IOException {
    boolean endsBatch = isBatchTail();
    depth = 0;
    if (!isDropped) {
      handler.read(new Line(firstLine, piece.toString(), ""), this);
    }
    if (endsBatch) {
      batchDepth = 0;
      isBatchValid = false;
    }
  }
}

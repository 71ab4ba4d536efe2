package io.chainstitch.formats.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.json.JsonRecord;
import org.jspecify.annotations.Nullable;

/** One line, a part of a very long one, or a piece of JSON that starts on it. */
public final class Line {
  private final long number;
  private final String text;
  private final @Nullable String ending;
  private @Nullable Line outer;
  private @Nullable JsonRecord record;
  private boolean isParsed;
  private boolean isPart;

  /** The ending is empty where the input ends, and null where the line goes on. */
  public Line(long number, String text, @Nullable String ending) {
    this.number = number;
    this.text = text;
    this.ending = ending;
  }

  public long number() {
    return number;
  }

  public String text() {
    return text;
  }

  public byte[] bytes() {
    return text.getBytes(UTF_8);
  }

  public String ending() {
    return ending == null ? "" : ending;
  }

  public boolean goesOn() {
    return ending == null;
  }

  public boolean isTooLong() {
    return text.length() > Text.MAX_ROW_CHARS;
  }

  /** The line with its last wrapper on, if it had one. */
  public @Nullable Line outer() {
    return outer;
  }

  /** What it holds, if that is one JSON object and nothing more. It is parsed once. */
  public @Nullable JsonRecord record() {
    if (!isParsed) {
      isParsed = true;
      String json = Text.trim(text);
      try {
        boolean mayBe = !goesOn() && json.startsWith("{") && json.endsWith("}");
        record = mayBe ? JsonRecord.parse(number, json) : null;
      } catch (InvalidCallException notOneObject) {
        record = null;
      }
    }
    return record;
  }

  /** Whether some of its bytes made no sense in the encoding. */
  public boolean isMisencoded() {
    int at = text.indexOf(Text.UNDECODABLE);
    while (at > 0 && Character.isHighSurrogate(text.charAt(at - 1))) {
      at = text.indexOf(Text.UNDECODABLE, at + 1);
    }
    return at >= 0;
  }

  Line inner(String innerText) {
    Line inner = new Line(number, innerText, ending);
    inner.outer = this;
    return inner;
  }

  Line inner(JsonRecord innerRecord) {
    Line inner = inner(text);
    inner.record = innerRecord;
    inner.isParsed = true;
    return inner;
  }

  /** Marks it as one that a container's runtime has cut, and that is of no use by itself. */
  Line asPart(boolean isMarked) {
    isPart = isMarked;
    return this;
  }

  /** With its next part. One that is too long grows no more. */
  Line followedBy(Line part) {
    Line joined = inner(isTooLong() ? text : text + part.text);
    joined.outer = outer;
    joined.isPart = part.isPart;
    return joined;
  }

  /** Throws if it cannot be a row in any format. */
  public void check() throws InvalidCallException {
    if (isTooLong() || isMisencoded()) {
      throw new InvalidCallException(isTooLong() ? Text.TOO_LONG : Text.MISENCODED);
    }
    if (isPart) {
      throw new InvalidCallException(
          "the line is a part of a longer one, whose end is missing; a shipper must join the parts");
    }
  }
}

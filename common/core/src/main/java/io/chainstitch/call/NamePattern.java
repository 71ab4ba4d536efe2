package io.chainstitch.call;

import com.google.common.base.Splitter;
import java.io.Serializable;
import java.util.List;

/** The name of a service, an operation or a tag, in which {@code *} stands for any text. */
public final class NamePattern implements Serializable {
  public static final NamePattern ALL = parse("*");

  private static final long serialVersionUID = 1L;
  private static final int MAX_CHARS = 500;

  private final String text;
  private final List<String> pieces;

  private NamePattern(String text) {
    this.text = text;
    pieces = Splitter.on('*').splitToList(text);
  }

  public static NamePattern parse(String text) {
    if (text.length() > MAX_CHARS) {
      throw new IllegalArgumentException("it is longer than " + MAX_CHARS + " characters");
    }
    return new NamePattern(text.equalsIgnoreCase("all") ? "*" : text);
  }

  /** Takes each piece at its first place, so that no name can make it backtrack. */
  public boolean matches(String name) {
    if (pieces.size() == 1 || !name.startsWith(pieces.get(0))) {
      return name.equals(text);
    }
    int from = pieces.get(0).length();
    for (String piece : pieces.subList(1, pieces.size() - 1)) {
      int at = name.indexOf(piece, from);
      if (at < 0) {
        return false;
      }
      from = at + piece.length();
    }
    String last = pieces.get(pieces.size() - 1);
    return name.length() - last.length() >= from && name.endsWith(last);
  }

  @Override
  public String toString() {
    return text;
  }
}

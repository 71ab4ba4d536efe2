package io.chainstitch.text;

import java.nio.charset.Charset;
import java.util.Arrays;

/** The only thing in a file that is trusted to tell its encoding. */
public final class ByteOrderMarks {
  /** UTF-32LE's mark starts with that of UTF-16LE. */
  private static final String[] MARKED = {"UTF-8", "UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE"};

  private ByteOrderMarks() {}

  /** The encoding whose mark starts these bytes, or else the usual one. */
  public static Charset encodingOf(byte[] start, Charset usual) {
    for (int i = 0; i < MARKED.length && start.length > 1 && start[0] <= 0; i++) {
      byte[] mark = "\uFEFF".getBytes(Charset.forName(MARKED[i]));
      if (start.length >= mark.length && Arrays.equals(Arrays.copyOf(start, mark.length), mark)) {
        return Charset.forName(MARKED[i]);
      }
    }
    return usual;
  }
}

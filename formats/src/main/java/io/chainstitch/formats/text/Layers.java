package io.chainstitch.formats.text;

import io.chainstitch.call.InvalidCallException;
import java.io.IOException;

/**
 * Reads lines whose layout is the user's. What looks like a wrapper may there be part of the
 * record, as a time at its start is, or the syslog header that a pattern describes. So a line that
 * fails is tried with its wrappers on, and the next line starts with the layer that last worked.
 */
public final class Layers {
  /** Makes calls of one line. */
  public interface Handler {
    void read(Line line) throws InvalidCallException, IOException;
  }

  private int usualLayer;

  public void read(Line innermost, Handler handler) throws InvalidCallException, IOException {
    innermost.check();
    Line usual = innermost;
    for (int layer = 0; layer < usualLayer && usual.outer() != null; layer++) {
      usual = usual.outer();
    }
    try {
      handler.read(usual);
    } catch (InvalidCallException first) {
      int layer = 0;
      for (Line line = innermost; line != null; line = line.outer(), layer++) {
        if (line != usual && succeeds(line, handler)) {
          usualLayer = layer;
          return;
        }
      }
      throw first;
    }
  }

  private static boolean succeeds(Line line, Handler handler) throws IOException {
    try {
      handler.read(line);
      return true;
    } catch (InvalidCallException also) {
      return false;
    }
  }
}

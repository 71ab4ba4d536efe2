package io.chainstitch.cli.output;

import io.chainstitch.link.LinkedCall;
import java.io.IOException;

/** Writes results in one {@link ResultFormat}. */
public interface ResultWriter {
  void write(LinkedCall result) throws IOException;

  /** Passes on whatever is still held. */
  void finish() throws IOException;
}

package io.chainstitch.formats;

import java.io.IOException;
import java.io.Serializable;

/** One way in which calls are recorded. It holds no state, and travels to the job's tasks. */
public interface Format extends Serializable {
  /** Reads files or messages, one after another, on one thread. */
  interface Decoder {
    /**
     * A bad record is rejected, and reading goes on.
     *
     * @throws IOException if the input is of no use as a whole. The message says why and what to
     *     do, and follows "cannot read FILE: "
     */
    void read(Input input) throws IOException;
  }

  /** What {@code --input-format} and {@code --source} call it. */
  String name();

  Decoder decoder(CallBuilder call, Outcomes outcomes);

  /**
   * Whether a file that could not be read as {@code calls} looks like this format.
   *
   * @param head its first few kB, unpacked, with one char for each byte
   */
  default boolean recognizes(String head) {
    return false;
  }

  /** False if only a file can hold it. */
  default boolean readsMessages() {
    return true;
  }

  /** True if its records go to {@link Outcomes#span}. */
  default boolean givesSpans() {
    return false;
  }

  /** True if a caller may carry its own listening port, so that {@code --keep-ports} applies. */
  default boolean keepsPorts() {
    return false;
  }
}

package io.chainstitch.formats;

import io.chainstitch.call.Call;
import io.chainstitch.join.Span;
import io.chainstitch.wire.transport.Counts;
import java.util.function.Supplier;

/**
 * Takes what becomes of the records of a file or a message. A line counts from 1, and is the
 * record's number where the input is not text.
 */
public interface Outcomes {
  void accept(Call call, long line);

  /** A span, which a later stage joins to others of its trace. The inventory is not applied. */
  void span(Span span, long line);

  /** The record is as it stood in the input, or its start. */
  void reject(long line, String reason, byte[] record);

  /** Something that the user should know about the input as a whole. */
  default void note(String message) {}

  /** The same, under one of the codes that the manual lists. */
  default void note(String code, String text) {
    note("note [" + code + "]: " + text);
  }

  /** A capture begins. Any thread may ask for its counts, from now on. */
  default void capturing(Supplier<Counts> counts) {}

  /** Something that a record showed and its call will not. The text is the value that showed it. */
  default void saw(Sign sign, long line, String text) {}
}

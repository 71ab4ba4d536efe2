package io.chainstitch.formats.text;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Times;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a format makes of a table's header, and then of its rows. */
public interface Columns {
  /** Looks for a format's columns among the cells of a line that may be a header. */
  interface Finder {
    Columns find(List<String> names, Times times);
  }

  /** How many of the columns that matter the header names. */
  int found();

  /** Those that a call needs and the header lacks. */
  List<String> missing();

  /** One that matters and is named twice. */
  @Nullable String repeated();

  /** Where a start or an end is, once nothing is missing. */
  int timeColumn();

  /** The last column without which a call would come out differently. */
  int lastColumn();

  /**
   * A short cut for a row that needs no care. False says nothing about the row, which must then be
   * split and {@linkplain #read read}.
   */
  default boolean readIfPlain(long line, String row, char separator) {
    return false;
  }

  /** There are at least as many cells as names. */
  void read(long line, List<String> cells) throws InvalidCallException;
}

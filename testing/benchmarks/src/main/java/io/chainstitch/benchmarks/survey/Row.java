package io.chainstitch.benchmarks.survey;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One thing that is timed.
 *
 * @param record what {@code usual} counts, such as a line or a packet
 * @param command the arguments of {@code bin/chainstitch}. {@link Supplies} fills in each {@code
 *     {name}}, and a word that starts with {@code <} names the standard input
 * @param proof what the command's messages must hold to show that it did its work
 * @param visit for a command that runs until it is stopped
 */
record Row(
    String name, String record, int usual, String command, Pattern proof, @Nullable Visit visit) {
  Row(String name, String record, int usual, String command) {
    this(name, record, usual, command, Pattern.compile(""), null);
  }

  Row saying(String pattern) {
    return new Row(name, record, usual, command, Pattern.compile(pattern), visit);
  }

  Row during(Visit given) {
    return new Row(name, record, usual, command, proof, given);
  }
}

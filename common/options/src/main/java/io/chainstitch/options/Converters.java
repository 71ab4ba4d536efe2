package io.chainstitch.options;

import io.chainstitch.text.SafeText;
import io.chainstitch.time.Durations;
import io.chainstitch.time.Instants;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads option values, and says what to write instead of a bad one. */
public final class Converters {
  private Converters() {}

  /** A duration in milliseconds. */
  public static final class Duration implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return parse(text, Durations::parseMs);
    }
  }

  /** A duration in milliseconds that is not zero. */
  public static final class PositiveDuration implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      long ms = parse(text, Durations::parseMs);
      if (ms == 0) {
        throw new TypeConversionException("it must be longer than 0");
      }
      return ms;
    }
  }

  /** A positive duration in milliseconds, or {@code off} for one that never runs out. */
  public static final class DurationOrOff implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return text.equalsIgnoreCase("off") ? Long.MAX_VALUE : new PositiveDuration().convert(text);
    }
  }

  /** A point in time, in epoch milliseconds. */
  public static final class Instant implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return parse(text, Instants::parseMs);
    }
  }

  /** A whole number from 1. */
  public static final class Count implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.matches("0*[1-9]\\d{0,8}")) {
        throw new TypeConversionException(
            SafeText.quote(text) + " is not a whole number from 1 to 999999999");
      }
      return Integer.valueOf(text);
    }
  }

  /** A name that Kafka accepts for a topic. */
  public static final class KafkaName implements ITypeConverter<String> {
    private static final Pattern LEGAL = Pattern.compile("[a-zA-Z0-9._-]{1,240}");

    @Override
    public String convert(String text) {
      if (!LEGAL.matcher(text).matches()) {
        throw new TypeConversionException(
            SafeText.quote(text) + " must be 1 to 240 letters, digits, '.', '_' or '-'");
      }
      return text;
    }
  }

  private static long parse(String text, ToLongFunction<String> parser) {
    try {
      return parser.applyAsLong(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}

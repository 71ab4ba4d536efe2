package io.chainstitch.options;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.io.ByteStreams;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.text.ByteOrderMarks;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Paths;
import java.util.function.Function;

/**
 * A file that an option names, and that is read whole. It may be a pipe or a device, so its limit
 * is checked by reading. Each method gives the cause of a failure to its caller's {@code error}.
 */
public final class SmallFile {
  private static final int KB = 1 << 10;
  public static final int MB = 1 << 20;

  private SmallFile() {}

  public static byte[] bytes(
      String path, int limit, Function<String, ? extends RuntimeException> error) {
    try (InputStream in = Files.newInputStream(Paths.get(path))) {
      byte[] bytes = ByteStreams.toByteArray(ByteStreams.limit(in, limit + 1L));
      if (bytes.length > limit) {
        int megabytes = limit / 1_000_000;
        throw error.apply("it is over " + (megabytes > 0 ? megabytes + " MB" : limit / KB + " kB"));
      }
      return bytes;
    } catch (InvalidPathException e) {
      throw error.apply("no such file");
    } catch (IOException e) {
      throw error.apply(CommandFailure.reason(e));
    }
  }

  /** In UTF-8, or as its byte order mark says. */
  public static String text(
      String path, int limit, Function<String, ? extends RuntimeException> error) {
    byte[] bytes = bytes(path, limit, error);
    try {
      CharSequence text =
          ByteOrderMarks.encodingOf(bytes, UTF_8).newDecoder().decode(ByteBuffer.wrap(bytes));
      // UTF-16 with no mark passes for UTF-8.
      if (CharMatcher.is('\0').matchesAnyOf(text)) {
        throw new CharacterCodingException();
      }
      return CharMatcher.is('\uFEFF').trimLeadingFrom(text);
    } catch (CharacterCodingException e) {
      throw error.apply("it is not text in UTF-8");
    }
  }
}

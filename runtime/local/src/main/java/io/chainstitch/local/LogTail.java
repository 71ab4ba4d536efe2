package io.chainstitch.local;

import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;

/** The last words of a process that failed, for an error message. */
final class LogTail {
  private static final int BYTES = 32 * 1024;
  private static final int LINES = 4;

  private LogTail() {}

  /** The log's last few lines, less stack frames, each indented on a new line. */
  static String of(Path log) {
    try (RandomAccessFile file = new RandomAccessFile(log.toFile(), "r")) {
      byte[] tail = new byte[(int) Math.min(BYTES, file.length())];
      file.seek(file.length() - tail.length);
      file.readFully(tail);
      List<String> lines =
          new String(tail, StandardCharsets.UTF_8)
              .lines()
              .filter(line -> !line.isBlank() && !line.startsWith("\t"))
              .map(line -> "\n  " + SafeText.escape(line))
              .toList();
      return String.join("", lines.subList(Math.max(0, lines.size() - LINES), lines.size()));
    } catch (IOException unreadable) {
      return "";
    }
  }
}

package io.chainstitch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.process.CommandFailure;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The process's own streams. Once {@link #install} has run, {@code System.out} writes UTF-8, has no
 * buffer, and throws where the JDK's would lose data in silence.
 */
public final class StandardStreams {
  private static final int FILE_TYPE_BITS = 0xF000;
  private static final int PIPE = 0x1000;
  private static final int SOCKET = 0xC000;

  private StandardStreams() {}

  /** Whoever read standard output has had enough, as {@code head} does. That is no failure. */
  public static final class ReaderLeft extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  public static boolean outIsTerminal() {
    return isTerminal(1);
  }

  public static boolean errIsTerminal() {
    return isTerminal(2);
  }

  static void install() {
    System.setOut(new PrintStream(new StrictOutput(), false, UTF_8));
    System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
  }

  /** {@code System.console()} speaks for input and output together, so it is only the fallback. */
  @SuppressWarnings("SystemConsoleNull") // Its replacement, isTerminal(), came after Java 17.
  private static boolean isTerminal(int descriptor) {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException e) {
      return System.console() != null;
    }
  }

  /** A PrintStream swallows IOException, but lets unchecked exceptions through. */
  private static final class StrictOutput extends OutputStream {
    private final OutputStream out = new FileOutputStream(FileDescriptor.out);

    @Override
    public void write(int value) {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int length) {
      try {
        out.write(bytes, from, length);
      } catch (IOException e) {
        throw isPipe() ? new ReaderLeft() : CommandFailure.cannot("write to standard output", e);
      }
    }

    /** The exception's own words depend on the locale. */
    private static boolean isPipe() {
      try {
        int type = (int) Files.getAttribute(Path.of("/dev/fd/1"), "unix:mode") & FILE_TYPE_BITS;
        return type == PIPE || type == SOCKET;
      } catch (IOException | UnsupportedOperationException e) {
        return false;
      }
    }
  }
}

package io.chainstitch.cli.output;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;
import static java.nio.file.attribute.PosixFilePermissions.asFileAttribute;

import io.chainstitch.cli.StandardStreams;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a command writes. A file is written under another name and takes its place on {@link
 * #commit}, so a command that fails or is interrupted leaves what was there before.
 *
 * <p>It is buffered, not thread-safe, and reports trouble as a {@link CommandFailure} that names
 * the file. {@code -} is standard output, and a name that ends in {@code .gz} is compressed.
 */
public final class OutputFile extends OutputStream {
  public static final Path STANDARD_OUTPUT = Path.of("-");

  private static final int BUFFER_BYTES = 1 << 16;

  private final Path name;
  private final OutputStream out;
  private final @Nullable Draft draft;
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private int buffered;
  private boolean outlivesReader;
  private boolean isOver;

  private record Draft(Path path, Path target, Cleanup removal) {}

  private OutputFile(Path name, OutputStream out, @Nullable Draft draft) throws IOException {
    this.name = name;
    this.out = name.toString().endsWith(".gz") ? new GZIPOutputStream(out, BUFFER_BYTES) : out;
    this.draft = draft;
  }

  public static OutputFile open(Path name) {
    return open(name, false);
  }

  /** For raw input, which may hold secrets: only the file's owner can read it. */
  public static OutputFile openPrivate(Path name) {
    return open(name, true);
  }

  private static OutputFile open(Path name, boolean isPrivate) {
    try {
      if (name.equals(STANDARD_OUTPUT)) {
        return new OutputFile(name, System.out, null);
      }
      if (Files.isDirectory(name)) {
        throw new FileSystemException(name.toString(), null, "it is a directory");
      }
      return isStream(name)
          ? new OutputFile(name, Files.newOutputStream(name, APPEND), null)
          : openDraft(name, isPrivate);
    } catch (IOException e) {
      throw CommandFailure.cannot("write " + name, e);
    }
  }

  /** Refuses outputs that would replace an input, or one another. Null is an output not wanted. */
  public static void checkApart(List<Path> inputs, List<@Nullable Path> outputs) {
    List<Path> earlier = new ArrayList<>();
    for (Path output : outputs) {
      if (output == null || (!output.equals(STANDARD_OUTPUT) && isStream(output))) {
        continue;
      }
      for (Path input : inputs) {
        Path source = input.toString().equals("-") ? Path.of("/dev/stdin") : input;
        if (isSameFile(source, output)) {
          throw new UsageException(output + " is also an input; write to another file");
        }
      }
      if (earlier.stream().anyMatch(other -> isSameFile(other, output))) {
        String name = output.equals(STANDARD_OUTPUT) ? "standard output" : output.toString();
        throw new UsageException("two outputs would both go to " + name);
      }
      earlier.add(output);
    }
  }

  private static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException e) {
      return one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
    }
  }

  /** A device, a pipe or an open descriptor, which cannot be replaced by renaming. */
  private static boolean isStream(Path name) {
    return name.startsWith("/dev/fd")
        || name.toString().startsWith("/dev/std")
        || (Files.exists(name) && !Files.isRegularFile(name));
  }

  private static OutputFile openDraft(Path name, boolean isPrivate) throws IOException {
    boolean exists = Files.exists(name);
    if (exists && !Files.isWritable(name)) {
      throw new AccessDeniedException(name.toString());
    }
    Path target = exists ? name.toRealPath() : name.toAbsolutePath();
    String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path path = target.resolveSibling(".chainstitch-" + unique + ".part");
    Cleanup removal = Cleanup.of(() -> Files.deleteIfExists(path));
    boolean isPosix = path.getFileSystem().supportedFileAttributeViews().contains("posix");
    if (isPosix && (isPrivate || exists)) {
      Files.createFile(path, asFileAttribute(EnumSet.of(OWNER_READ, OWNER_WRITE)));
    } else {
      Files.createFile(path);
    }
    OutputStream out = Files.newOutputStream(path, WRITE);
    if (isPosix && exists && !isPrivate) {
      Files.setPosixFilePermissions(path, Files.getPosixFilePermissions(target));
    }
    return new OutputFile(name, out, new Draft(path, target, removal));
  }

  @Override
  public void write(int value) {
    if (buffered == buffer.length) {
      flush();
    }
    buffer[buffered++] = (byte) value;
  }

  @Override
  public void write(byte[] bytes) {
    write(bytes, 0, bytes.length);
  }

  @Override
  public void write(byte[] bytes, int from, int length) {
    if (length > buffer.length - buffered) {
      flush();
    }
    if (length > buffer.length) {
      pass(bytes, from, length);
    } else {
      System.arraycopy(bytes, from, buffer, buffered, length);
      buffered += length;
    }
  }

  @Override
  public void flush() {
    int length = buffered;
    buffered = 0;
    pass(buffer, 0, length);
  }

  void outliveReader() {
    outlivesReader = true;
  }

  void finish() {
    flush();
    isOver = true;
    closeStream();
  }

  /** Declares the output whole, and puts it in its place. */
  public void commit() {
    finish();
    try {
      if (draft != null) {
        Files.move(draft.path(), draft.target(), ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw CommandFailure.cannot("write " + name, e);
    }
  }

  /** Throws away a file that was not committed. */
  @Override
  public void close() {
    try {
      closeStream();
    } finally {
      if (draft != null) {
        draft.removal().close();
      }
    }
  }

  private void closeStream() {
    try {
      if (!name.equals(STANDARD_OUTPUT)) {
        out.close();
      }
    } catch (IOException e) {
      throw CommandFailure.cannot("write " + name, e);
    }
  }

  private void pass(byte[] bytes, int from, int length) {
    try {
      if (!isOver) {
        out.write(bytes, from, length);
      }
    } catch (StandardStreams.ReaderLeft e) {
      isOver = true;
      if (!outlivesReader) {
        throw e;
      }
    } catch (IOException e) {
      throw CommandFailure.cannot("write " + name, e);
    }
  }
}

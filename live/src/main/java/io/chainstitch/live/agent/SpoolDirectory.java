package io.chainstitch.live.agent;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.chainstitch.call.ClueKey;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.Set;

/** An agent's state. One agent at a time may use it, and only its owner can read it. */
public final class SpoolDirectory implements AutoCloseable {
  static final FileAttribute<Set<PosixFilePermission>> OWNER_ONLY = permissions("rw-------");

  private static final String KEY = "clue-key";

  private final Path path;
  private final FileChannel lock;

  public SpoolDirectory(Path path) throws IOException {
    this.path =
        Files.isDirectory(path) ? path : Files.createDirectories(path, permissions("rwx------"));
    lock = FileChannel.open(path.resolve("lock"), Set.of(CREATE, WRITE), OWNER_ONLY);
    if (lock.tryLock() == null) {
      lock.close();
      throw new IOException("another agent is using it");
    }
  }

  /** Made once, so that calls from before and after a restart can be compared. */
  public ClueKey clueKey() throws IOException {
    if (read(KEY).orElse("").isEmpty()) {
      write(KEY, ClueKey.newSecret());
    }
    return ClueKey.of(read(KEY).orElseThrow());
  }

  Path path() {
    return path;
  }

  Optional<String> read(String name) throws IOException {
    Path file = path.resolve(name);
    return Files.exists(file) ? Optional.of(Files.readString(file).strip()) : Optional.empty();
  }

  void write(String name, String text) throws IOException {
    Path next = path.resolve(name + ".new");
    Files.deleteIfExists(next);
    Files.writeString(Files.createFile(next, OWNER_ONLY), text);
    Files.move(next, path.resolve(name), ATOMIC_MOVE);
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  private static FileAttribute<Set<PosixFilePermission>> permissions(String text) {
    return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(text));
  }
}

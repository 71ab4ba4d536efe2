package io.chainstitch.cli.export;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;

/** A destination's own state, such as the alerts that it holds, between runs of a command. */
final class StateFile {
  private final Path file;
  private byte[] stored = new byte[0];

  StateFile(Path file) {
    this.file = file;
  }

  byte[] read() {
    try {
      stored = Files.readAllBytes(file);
    } catch (NoSuchFileException first) {
      stored = new byte[0];
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + file, e);
    }
    return stored;
  }

  /** A crash leaves the old state or the new, whole. */
  void write(byte[] state) {
    if (Arrays.equals(state, stored)) {
      return;
    }
    try {
      Files.createDirectories(
          file.toAbsolutePath().getParent(),
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      Path next = file.resolveSibling(file.getFileName() + ".next");
      Files.write(next, state, CREATE, TRUNCATE_EXISTING, WRITE, SYNC);
      Files.move(next, file, ATOMIC_MOVE);
      stored = state;
    } catch (IOException e) {
      throw CommandFailure.cannot("write " + file + " (see --state-dir)", e);
    }
  }
}

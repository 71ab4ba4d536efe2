package io.chainstitch.process;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** A command cannot go on. The user sees the message alone, and the exit status is 1. */
public final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public CommandFailure(String message) {
    super(message);
  }

  public CommandFailure(String message, Throwable cause) {
    super(message, cause);
  }

  /** A failure such as "cannot read calls.csv: permission denied". */
  public static CommandFailure cannot(String action, IOException cause) {
    return new CommandFailure("cannot " + action + ": " + reason(cause), cause);
  }

  public static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (cause instanceof FileSystemException && ((FileSystemException) cause).getReason() != null) {
      return ((FileSystemException) cause).getReason();
    }
    return cause.getMessage() != null ? cause.getMessage() : cause.getClass().getSimpleName();
  }
}

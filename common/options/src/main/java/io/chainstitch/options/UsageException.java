package io.chainstitch.options;

/** The user asked for something wrong. The message says what and how to mend it: show only that. */
public final class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UsageException(String message) {
    super(message, null, false, false);
  }
}

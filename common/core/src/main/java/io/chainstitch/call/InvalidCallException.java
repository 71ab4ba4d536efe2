package io.chainstitch.call;

/** Input is not a valid call. The message is the reason that goes to the rejects. */
public final class InvalidCallException extends Exception {
  private static final long serialVersionUID = 1L;

  public InvalidCallException(String reason) {
    // A flood of bad input should not cost a stack trace for each message.
    super(reason, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}

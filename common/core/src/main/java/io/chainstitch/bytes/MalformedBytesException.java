package io.chainstitch.bytes;

/** Bytes are not in the form that their reader expects. */
public final class MalformedBytesException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public MalformedBytesException(String cause) {
    super(cause);
  }
}

package io.chainstitch.export.delivery;

/** An export has waited for as long as it may. The message holds no secret. */
public final class GaveUpException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public GaveUpException(String message) {
    super(message, null, false, false);
  }
}

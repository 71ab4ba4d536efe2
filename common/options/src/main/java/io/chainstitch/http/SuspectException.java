package io.chainstitch.http;

import java.io.IOException;

/** A request has failed in a way that may be its own fault, and may be the server's. */
public final class SuspectException extends IOException {
  private static final long serialVersionUID = 1L;

  /** What about the request may be at fault. */
  public enum Suspect {
    CONTENT,
    SIZE,
    EITHER
  }

  public final Suspect suspect;

  public SuspectException(String reason, Suspect suspect) {
    super(reason);
    this.suspect = suspect;
  }
}

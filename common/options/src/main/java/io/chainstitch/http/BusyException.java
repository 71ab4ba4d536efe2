package io.chainstitch.http;

import java.io.IOException;

/** The server cannot take a request now, and has said for how long. */
public final class BusyException extends IOException {
  private static final long serialVersionUID = 1L;

  private final long waitMs;

  public BusyException(String reason, long waitMs) {
    super(reason);
    this.waitMs = waitMs;
  }

  public long waitMs() {
    return waitMs;
  }
}

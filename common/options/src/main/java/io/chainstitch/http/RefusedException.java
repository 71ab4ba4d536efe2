package io.chainstitch.http;

import java.io.IOException;

/** The server will never take a request, because of one or more of the records in it. */
public final class RefusedException extends IOException {
  private static final long serialVersionUID = 1L;

  public RefusedException(String reason) {
    super(reason);
  }
}

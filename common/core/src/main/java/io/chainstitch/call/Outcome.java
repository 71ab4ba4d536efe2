package io.chainstitch.call;

import io.chainstitch.proto.ChainWire.HopOrBuilder;

/**
 * Whether a call failed, as far as its details tell. Figures, alerts, traces and the page all ask
 * here.
 */
public enum Outcome {
  UNKNOWN,
  SUCCEEDED,
  FAILED;

  public static Outcome of(HopOrBuilder hop) {
    return hop.hasError() ? of(true, hop.getError(), "") : of(false, false, hop.getStatus());
  }

  public static boolean hasFailed(HopOrBuilder hop) {
    return of(hop) == FAILED;
  }

  /** The error decides. A call that has only a status has failed if that is an HTTP 5xx. */
  private static Outcome of(boolean hasError, boolean error, String status) {
    if (hasError) {
      return error ? FAILED : SUCCEEDED;
    }
    if (status.isEmpty()) {
      return UNKNOWN;
    }
    boolean serverError =
        status.length() == 3
            && status.charAt(0) == '5'
            && Character.isDigit(status.charAt(1))
            && Character.isDigit(status.charAt(2));
    return serverError ? FAILED : SUCCEEDED;
  }

  public static Outcome of(Details details) {
    if (details.isEmpty()) {
      return UNKNOWN;
    }
    return details.hasError() ? of(true, details.error(), "") : of(false, false, details.status());
  }
}

package io.chainstitch.analytics.figures;

import io.chainstitch.call.Details;

/** Whether a call failed, as far as its details tell. */
public enum Outcome {
  UNKNOWN,
  SUCCEEDED,
  FAILED;

  /** The error decides. A call that has only a status has failed if that is an HTTP 5xx. */
  public static Outcome of(boolean hasError, boolean error, String status) {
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

  static Outcome of(Details details) {
    if (details.isEmpty()) {
      return UNKNOWN;
    }
    return details.hasError() ? of(true, details.error(), "") : of(false, false, details.status());
  }
}

package io.chainstitch.oracle;

/** A call with the details that figures are made of. An empty text is one that it lacks. */
public record DetailedRow(Row row, String service, String operation, String status, String error) {
  public static DetailedRow of(Row row) {
    return new DetailedRow(row, "", "", "", "");
  }

  boolean hasOutcome() {
    return !(status + error).isEmpty();
  }

  boolean failed() {
    return error.equals("true") || (error.isEmpty() && status.matches("5\\d\\d"));
  }
}

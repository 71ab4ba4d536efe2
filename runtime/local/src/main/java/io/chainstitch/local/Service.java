package io.chainstitch.local;

import java.util.Locale;

/** The processes of the local cluster. */
public enum Service {
  KAFKA,
  JOBMANAGER,
  TASKMANAGER;

  /** The name in file names, messages and {@code status --json}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}

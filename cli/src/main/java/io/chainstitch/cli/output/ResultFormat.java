package io.chainstitch.cli.output;

import java.io.OutputStream;

/** The forms that results are printed in. */
public enum ResultFormat {
  JSONL,
  CSV,
  TABLE;

  public ResultWriter writerTo(OutputStream out, DetailColumns details) {
    return switch (this) {
      case JSONL -> new JsonLinesWriter(out);
      case CSV -> new CsvResultWriter(out, details);
      case TABLE -> new TableWriter(out, details);
    };
  }
}

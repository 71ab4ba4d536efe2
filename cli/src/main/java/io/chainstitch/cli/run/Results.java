package io.chainstitch.cli.run;

import io.chainstitch.cli.export.DirectExports;
import io.chainstitch.cli.output.OutputFiles;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.output.ResultWriter;
import io.chainstitch.link.LinkedCall;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Writes, exports and counts results. */
final class Results {
  private final boolean mayShow;
  private final ResultWriter writer;
  private final DirectExports exports;
  private final Summary summary;
  private final ProgressLine progress;

  Results(
      ResultOptions options,
      OutputFiles files,
      DirectExports exports,
      Summary summary,
      ProgressLine progress) {
    this.exports = exports;
    this.mayShow = options.mayShow();
    this.writer = options.writerTo(files.get(options.file));
    this.summary = summary;
    this.progress = progress;
  }

  /** Shows the count from here on, unless it could run into the results themselves. */
  void showProgress(String step) {
    if (mayShow) {
      progress.hide();
    } else {
      progress.show(step, summary::calls);
    }
  }

  void add(LinkedCall result) {
    summary.add(result);
    exports.add(result);
    try {
      writer.write(result);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void finish() throws IOException {
    progress.hide();
    writer.finish();
  }
}

package io.chainstitch.cli.run;

import com.google.common.base.Splitter;
import io.chainstitch.cli.StandardStreams;
import io.chainstitch.cli.output.DetailColumns;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.output.ResultFormat;
import io.chainstitch.cli.output.ResultWriter;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the results of a run go, and in what form. */
final class ResultOptions {
  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Writes the results here instead of standard output.")
  Path file = OutputFile.STANDARD_OUTPUT;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "jsonl, csv or table (default: table on a terminal, else jsonl).")
  private @Nullable ResultFormat format;

  private DetailColumns columns = DetailColumns.NONE;

  @Option(
      names = "--columns",
      paramLabel = "DETAIL,...",
      description = "Adds details to csv and table, such as operation,status,tags.user.")
  void setColumns(String names) {
    columns = new DetailColumns(Splitter.on(',').trimResults().splitToList(names));
  }

  ResultWriter writerTo(OutputStream out) {
    return format().writerTo(out, columns);
  }

  private ResultFormat format() {
    return format != null ? format : isTerminal() ? ResultFormat.TABLE : ResultFormat.JSONL;
  }

  /** Whether the results may show on the terminal, if only through another command. */
  boolean mayShow() {
    return file.equals(OutputFile.STANDARD_OUTPUT) && !Files.isRegularFile(Path.of("/dev/stdout"));
  }

  private boolean isTerminal() {
    return file.equals(OutputFile.STANDARD_OUTPUT) && StandardStreams.outIsTerminal();
  }
}

package io.chainstitch.cli.generate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.call.Call;
import io.chainstitch.cli.output.DetailColumns;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.output.OutputFiles;
import io.chainstitch.options.Converters;
import io.chainstitch.options.UsageException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Writes {@link Traffic} as CSV. */
@Command(
    name = "generate",
    description = {
      "Writes made-up traffic as CSV.",
      "Requests make call trees over graphs of services. Nine calls in ten take under 300 ms, and"
          + " the longest 20 s. The same options give the same bytes."
    },
    footer = {
      "  chainstitch generate --calls 1000 > calls.csv",
      "  chainstitch generate --calls 2000000 --rate 20000 --hosts 1000 --out big.csv",
      "  chainstitch generate --seed 7 --out calls.csv --truth parents.csv"
    })
public final class GenerateCommand implements Runnable {
  @Option(names = "--calls", paramLabel = "N", description = "How many calls (default: 10000).")
  private long calls = 10_000;

  @Option(
      names = "--rate",
      paramLabel = "R",
      description = "Calls per second of event time (default: 20 for each host).")
  private @Nullable Double rate;

  @Option(names = "--hosts", paramLabel = "H", description = "How many hosts (default: 20).")
  private int hosts = 20;

  @Option(names = "--seed", paramLabel = "S", description = "Decides the traffic (default: 1).")
  private long seed = 1;

  @Option(
      names = "--start",
      paramLabel = "TIME",
      converter = Converters.Instant.class,
      description = "The first call's start: ISO-8601 or epoch ms (default: 2024-01-01).")
  private long startMs = TrafficSettings.DEFAULT_START_MS;

  @Option(
      names = "--max-disorder",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description = "How far out of order the rows are (default: 30s).")
  private long maxDisorderMs = TrafficSettings.DEFAULT_MAX_DISORDER_MS;

  @Option(
      names = "--gateway-share",
      paramLabel = "SHARE",
      description = "The share of all calls, up to 0.5, that go to one gateway (default: 0).")
  private double gatewayShare;

  @Option(
      names = "--details",
      description = "Adds operations, errors, services, microseconds, trace ids and two tags.")
  private boolean details;

  @Option(
      names = "--tag-bytes",
      paramLabel = "N",
      description = "Adds details, with about so many bytes of further tags on each call.")
  private int tagBytes;

  @Option(
      names = "--values",
      description =
          "Adds a column of values, with the number of the order that a request is about.")
  private boolean values;

  @Option(names = "--out", paramLabel = "FILE", description = "Instead of standard output.")
  private Path out = OutputFile.STANDARD_OUTPUT;

  @Option(
      names = "--truth",
      paramLabel = "FILE",
      description = "Also writes each call's true parent, as id,parent_id.")
  private @Nullable Path truth;

  @Override
  public void run() {
    OutputFile.checkApart(List.of(), Arrays.asList(out, truth));
    if (tagBytes < 0 || tagBytes > MadeUpDetails.MAX_TAG_BYTES) {
      throw new UsageException("--tag-bytes must be from 0 to " + MadeUpDetails.MAX_TAG_BYTES);
    }
    MadeUpDetails madeUp = details || tagBytes > 0 ? new MadeUpDetails(tagBytes) : null;
    DetailColumns columns =
        madeUp == null ? DetailColumns.NONE : new DetailColumns(madeUp.columns());
    Traffic traffic = new Traffic(settings(), madeUp);
    try (OutputFiles files = new OutputFiles(Arrays.asList(out, truth))) {
      OutputFile rows = files.get(out);
      OutputFile parents = truth == null ? null : files.get(truth);
      if (parents != null) {
        files.outliveReader();
      }
      writeLine(
          rows,
          "id,src_ip,dst_ip,start_at_ms,latency_msec,end_at_ms"
              + further(columns.names())
              + (values ? ",values" : ""));
      if (parents != null) {
        writeLine(parents, "id,parent_id");
      }
      while (traffic.hasNext()) {
        Traffic.TracedCall traced = traffic.next();
        Call call = traced.call();
        String times = call.startMs() + "," + call.latencyMs() + "," + call.endMs();
        writeLine(
            rows,
            call.id()
                + ","
                + call.srcIp()
                + ","
                + call.dstIp()
                + ","
                + times
                + further(columns.cellsOf(call))
                + (values ? "," + traced.order() : ""));
        if (parents != null) {
          writeLine(parents, call.id() + "," + traced.parentId());
        }
      }
      files.commit();
    }
  }

  private TrafficSettings settings() {
    try {
      return new TrafficSettings(
          calls,
          rate != null ? rate : 20.0 * Math.max(1, Math.min(hosts, 500_000)),
          hosts,
          seed,
          startMs,
          maxDisorderMs,
          gatewayShare);
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  /** Made-up text needs no quotes. */
  private static String further(List<String> cells) {
    return cells.isEmpty() ? "" : "," + String.join(",", cells);
  }

  private static void writeLine(OutputFile file, String line) {
    file.write(line.getBytes(UTF_8));
    file.write('\n');
  }
}

package io.chainstitch.cli.traffic;

import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.cli.StandardStreams;
import io.chainstitch.cli.export.DirectExportOptions;
import io.chainstitch.cli.export.DirectExports;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.export.api.Feed;
import io.chainstitch.formats.Unpacking;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.AnalyticsOptions;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.proto.TrafficWire.TrafficTable;
import io.chainstitch.text.SafeText;
import io.chainstitch.traffic.DirectTraffic;
import io.chainstitch.traffic.TrafficOptions;
import io.chainstitch.traffic.sflow.Capture;
import io.chainstitch.traffic.sflow.Datagram;
import io.chainstitch.traffic.tables.Fate;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The traffic job's tables, from captured datagrams. */
@Command(
    name = "traffic",
    description = "Prints who is filling each uplink, from a capture of sFlow datagrams.",
    footer = {
      "  chainstitch traffic examples/sflow.pcap --network examples/network.yaml",
      "  chainstitch traffic sflow.pcap.gz --network net.yaml --export opensearch=http://os:9200"
    })
public final class TrafficCommand implements Callable<Integer> {
  private static final int PROBLEMS_SHOWN = 10;

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description = "pcap or pcapng, gzipped or not; - is standard input.")
  private List<Path> files = List.of();

  @Option(
      names = "--table",
      description = "For a person to read, as on a terminal. Otherwise JSON Lines.")
  private boolean readable;

  @Mixin private TrafficOptions options;
  @Mixin private AnalyticsOptions tops;
  @Mixin private DirectExportOptions exportOptions;

  private long datagrams;
  private long problems;

  @Override
  public Integer call() throws InterruptedException {
    try (DirectTraffic traffic = new DirectTraffic(options, tops.topWindowMs());
        DirectExports exports = exportOptions.open();
        OutputFile out = OutputFile.open(OutputFile.STANDARD_OUTPUT)) {
      files.forEach(file -> read(file, traffic));
      boolean asText = readable || StandardStreams.outIsTerminal();
      traffic.finish(
          tops.top(),
          table -> {
            print(table, asText, out);
            exports.add(Feed.TRAFFIC, table);
          });
      out.commit();
      summarize(traffic);
      return exports.finish(problems == 0 ? ExitStatus.DONE : ExitStatus.SOME_REJECTED);
    }
  }

  private void read(Path file, DirectTraffic traffic) {
    boolean isStandard = file.toString().equals("-");
    String name = isStandard ? "standard input" : SafeText.escape(file.toString());
    long before = datagrams;
    try (InputStream in = isStandard ? System.in : new FileInputStream(file.toFile())) {
      Capture capture =
          new Capture(
              new BufferedInputStream(Unpacking.unpack(in)),
              (bytes, packet, timeMs) -> add(bytes, timeMs, traffic, name + ", packet " + packet));
      capture.read();
      if (datagrams == before) {
        throw new CommandFailure(
            "%s: none of its %d packets is an sFlow datagram; capture the collector's UDP port"
                .formatted(name, capture.packets()));
      }
    } catch (EOFException e) {
      report(name, "it is cut short; its whole packets are counted");
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + name, e);
    }
  }

  private void add(byte[] bytes, long timeMs, DirectTraffic traffic, String place) {
    datagrams++;
    try {
      Datagram datagram = new Datagram(bytes);
      traffic.add(datagram, timeMs);
      if (datagram.cut() != null) {
        report(
            place, datagram.cut() + "; was it fragmented, or captured with a short snap length?");
      }
    } catch (MalformedBytesException e) {
      report(place, String.valueOf(e.getMessage()));
    }
  }

  private void report(String place, String problem) {
    if (++problems <= PROBLEMS_SHOWN) {
      ProgressLine.println(place + ": " + problem);
    }
  }

  private static void print(TrafficTable table, boolean asText, OutputFile out) {
    out.write(
        asText ? TableText.of(table).getBytes(StandardCharsets.UTF_8) : ProtoJson.toJson(table));
    out.write('\n');
  }

  private void summarize(DirectTraffic traffic) {
    if (traffic.count(Fate.ON_UPLINK) == 0) {
      ProgressLine.println(
          "No sample is on an uplink. Check the pools and interfaces, and the agents: the datagrams are from "
              + traffic.agents());
    }
    if (traffic.tenantsUnanswered() > 0) {
      ProgressLine.println(
          "--tenant-lookup left " + traffic.tenantsUnanswered() + " questions unanswered");
    }
    StringJoiner line =
        new StringJoiner(", ").add("datagrams: " + datagrams).add("rejected: " + problems);
    for (Fate fate : Fate.values()) {
      if (fate != Fate.LATE) {
        line.add(fate.label + ": " + traffic.count(fate));
      }
    }
    ProgressLine.println(line.toString());
  }
}

package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Ascii;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.math.Quantiles;
import io.chainstitch.local.Installation;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code run --direct} from a capture to results, in turn with tshark finding only the replies. */
@Command(name = "capture", description = "The speed of reading captures, beside tshark's.")
public final class CaptureCommand extends Scenario {
  private static final String RECORDINGS = "wire/src/test/resources/io/chainstitch/wire/";

  /** HTTP is made up. The others repeat a recording of real programs. */
  public enum Protocol {
    HTTP("", "http.time"),
    GRPC("http2", "http2.headers.status", "-dtcp.port==45051,http2"),
    TLS("tls", "tls.app_data"),
    POSTGRESQL("protocols/postgresql-jdbc", "pgsql.status"),
    MYSQL("protocols/mysql-prepared", "mysql.command"),
    REDIS("protocols/redis", "resp"),
    MEMCACHED("protocols/memcached-text", "memcache.response"),
    MONGODB("protocols/mongodb", "mongo.response_to"),
    CASSANDRA("protocols/cassandra-4", "cql.opcode"),
    KAFKA("protocols/kafka", "kafka.request_frame"),
    THRIFT("protocols/thrift", "thrift.method"),
    DNS("protocols/dns", "dns.time"),
    /** tshark does not know it, so it only finds the packets with data. */
    DUBBO("protocols/dubbo-hessian2", "tcp.payload");

    private final String recording;
    private final String field;
    private final String decoding;

    Protocol(String recording, String field) {
      this(recording, field, "-n");
    }

    Protocol(String recording, String field, String decoding) {
      this.recording = recording;
      this.field = field;
      this.decoding = decoding;
    }

    /** Writes a capture of so many packets, and closes the stream. */
    public void write(long packets, OutputStream to) throws IOException {
      try (OutputStream out = new BufferedOutputStream(to, 1 << 16)) {
        BigCapture capture = new BigCapture(out, packets);
        if (this == HTTP) {
          capture.writeHttp();
        } else {
          Path launcher = Installation.find().launcher();
          capture.repeat(launcher.resolveSibling("../" + RECORDINGS + recording + ".pcap.gz"));
        }
      }
    }
  }

  @Option(
      names = "--protocol",
      split = ",",
      description = "Some of ${COMPLETION-CANDIDATES} (default: all).")
  private List<Protocol> protocols = List.of(Protocol.values());

  @Option(names = "--packets", description = "In each capture (default: ${DEFAULT-VALUE}).")
  private long packets = 2_000_000;

  @Option(
      names = "--heap",
      paramLabel = "SIZE",
      description = "Leave tshark out, and pipe the packets to a JVM with this heap, such as 256m.")
  private String heap = "";

  private final Path launcher = Installation.find().launcher();

  @Override
  void measure(ObjectNode figures) throws Exception {
    Path dir = Files.createTempDirectory("chainstitch-benchmark");
    Cleanup cleanup =
        Cleanup.of(() -> MoreFiles.deleteRecursively(dir, RecursiveDeleteOption.ALLOW_INSECURE));
    figures.put("packets", packets);
    try (cleanup) {
      for (Protocol protocol : protocols) {
        ObjectNode own = figures.putObject(Ascii.toLowerCase(protocol.name()));
        if (heap.isEmpty()) {
          compare(protocol, dir, own);
        } else {
          pipe(protocol, dir, own);
        }
      }
    }
  }

  private void compare(Protocol protocol, Path dir, ObjectNode figures) throws Exception {
    Path capture = dir.resolve("capture.pcap");
    Path results = dir.resolve("results.jsonl");
    protocol.write(packets, Files.newOutputStream(capture));
    List<String> tshark =
        List.of(
            "tshark",
            "-n",
            protocol.decoding,
            "-r",
            "" + capture,
            "-Y",
            protocol.field,
            "-Tfields",
            "-e",
            protocol.field);
    List<Double> ours = new ArrayList<>();
    List<Double> theirs = new ArrayList<>();
    for (int round = 0; round < (quick ? 1 : 3); round++) {
      ours.add(seconds(run(capture.toString(), results), dir));
      theirs.add(seconds(new ProcessBuilder(tshark), dir));
    }
    try (Stream<String> lines = Files.lines(results)) {
      figures.put("calls", lines.count());
    }
    figures.put("chainstitch_s", round(Quantiles.median().compute(ours)));
    figures.put("tshark_s", round(Quantiles.median().compute(theirs)));
    figures.put(
        "times_as_fast",
        round(Quantiles.median().compute(theirs) / Quantiles.median().compute(ours)));
  }

  private void pipe(Protocol protocol, Path dir, ObjectNode figures) throws Exception {
    ProcessBuilder command = run("-", DirectCommand.NOWHERE);
    command.environment().put("JAVA_OPTS", "-Xmx" + heap);
    long began = System.nanoTime();
    Process process = start(command, dir);
    try {
      protocol.write(packets, process.getOutputStream());
    } finally {
      await(process, dir);
    }
    figures.put("heap", heap).put("chainstitch_s", round((System.nanoTime() - began) / 1e9));
  }

  private ProcessBuilder run(String input, Path results) {
    return new ProcessBuilder(
        launcher.toString(), "run", "--direct", "--input-format=pcap", input, "--out=" + results);
  }

  private static double seconds(ProcessBuilder command, Path dir) throws Exception {
    long began = System.nanoTime();
    await(start(command, dir), dir);
    return (System.nanoTime() - began) / 1e9;
  }

  private static Process start(ProcessBuilder command, Path dir) throws IOException {
    command.redirectOutput(dir.resolve("out").toFile()).redirectError(dir.resolve("err").toFile());
    return command.start();
  }

  private static void await(Process process, Path dir) throws Exception {
    if (process.waitFor() != 0) {
      throw new CommandFailure("a run failed: " + Files.readString(dir.resolve("err")));
    }
  }
}

package io.chainstitch.benchmarks.survey;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.collect.Iterators;
import com.google.common.io.Resources;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import io.chainstitch.benchmarks.speed.CaptureCommand.Protocol;
import io.chainstitch.benchmarks.speed.Segments;
import io.chainstitch.call.Call;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.cli.generate.Traffic.TracedCall;
import io.chainstitch.cli.generate.TrafficSettings;
import io.chainstitch.local.Installation;
import io.chainstitch.oracle.Sflow;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.Wire;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** The survey's files. They are seeded, and a larger one covers a longer time at the same rate. */
final class Inputs {
  static final long START_MS = TrafficSettings.DEFAULT_START_MS;

  private static final long SEED = 1;

  /** Each host is as busy as in the standard stream. */
  private static final int RATE = 2_000;

  private static final int HOSTS = 100;

  /** Logs and spans are slower, since all the calls of a log may meet in one proxy. */
  private static final int LOG_RATE = 100;

  private static final int LOG_HOSTS = 20;
  private static final int SPANS_PER_CALL = 2;
  private static final int SAMPLES_PER_DATAGRAM = 10;

  private final Path dir;

  Inputs(Path dir) {
    this.dir = dir;
  }

  /** The file of this name with so many records. What is not made here is made from a resource. */
  Path file(String name, int records) throws IOException, InterruptedException {
    Path file = Files.createDirectories(dir.resolve("" + records)).resolve(name).toAbsolutePath();
    if (Files.exists(file)) {
      return file;
    }
    if (name.equals("calls.csv")) {
      String size = "--calls=" + records;
      chainstitch(file, "generate", size, "--details", "--rate=" + RATE, "--hosts=" + HOSTS);
      return file;
    }
    if (name.equals("protobuf.yaml")) {
      file("calls.desc", records);
    }
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
      write(name, records, out);
    }
    return file;
  }

  /** The calls of {@code calls.csv}. */
  static Traffic busy(int calls) {
    return Traffic.withDetails(TrafficSettings.of(calls, RATE, HOSTS, SEED), 0);
  }

  Call middleCall(int calls) {
    return Objects.requireNonNull(Iterators.get(busy(calls), calls / 2)).call();
  }

  static Wire.Call message(TracedCall traced) {
    try {
      return Wire.Call.parseFrom(traced.call().toBytes());
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Ten samples each, among 65,536 inside addresses. */
  static List<byte[]> datagrams(int count) {
    SplittableRandom random = new SplittableRandom(SEED);
    List<byte[]> samples = new ArrayList<>();
    for (int host = 0; host < Math.min(1 << 16, count * SAMPLES_PER_DATAGRAM); host++) {
      String inside = "10.0." + (host >> 8) + "." + (host & 255);
      int bytes = 64 + random.nextInt(1_400);
      Sflow.Flow flow =
          new Sflow.Flow(inside, "198.51.100.1", 443, 50_000, Sflow.NO_VNI, bytes, 4_096, 3, 4);
      samples.add(Sflow.sample(flow, Sflow.Form.VLAN, false));
    }
    List<byte[]> datagrams = new ArrayList<>();
    while (datagrams.size() < count) {
      List<byte[]> some =
          random.ints(SAMPLES_PER_DATAGRAM, 0, samples.size()).mapToObj(samples::get).toList();
      datagrams.add(Sflow.datagram("192.0.2.1", datagrams.size() + 1, some));
    }
    return datagrams;
  }

  static void chainstitch(Path output, Object... arguments)
      throws IOException, InterruptedException {
    List<String> command =
        Stream.concat(Stream.of(Installation.find().launcher()), Stream.of(arguments))
            .map(String::valueOf)
            .toList();
    Process process = new ProcessBuilder(command).redirectOutput(output.toFile()).start();
    String said = new String(process.getErrorStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new CommandFailure(String.join(" ", command) + " failed:\n" + said);
    }
  }

  private static void write(String name, int records, OutputStream out) throws IOException {
    switch (name) {
      case "sflow.cap" -> out.write(Sflow.capture(START_MS, datagrams(records)));
      case "calls.desc" -> withImports(Wire.getDescriptor()).writeTo(out);
      case "calls.pb" ->
          writeDelimited(Iterators.transform(busy(records), each -> each.call().toBytes()), out);
      case "otlp.pb" ->
          writeDelimited(Iterators.transform(logged(records / SPANS_PER_CALL), Otlp::request), out);
      case "segments.pb" ->
          writeDelimited(Stream.generate(new Segments(RATE)::next).limit(records).iterator(), out);
      case "calls.jsonl" -> new Template(resource(name)).write(busy(records), out);
      default -> writeByEnding(name, records, out);
    }
  }

  private static void writeByEnding(String name, int records, OutputStream out) throws IOException {
    if (name.endsWith(".pcap")) {
      Protocol.valueOf(Ascii.toUpperCase(name.replace(".pcap", ""))).write(records, out);
    } else if (name.endsWith(".yaml")) {
      out.write(resource(name).getBytes(UTF_8));
    } else {
      int calls = name.endsWith(".json") ? records / SPANS_PER_CALL : records;
      new Template(resource(name)).write(logged(calls), out);
    }
  }

  private static Traffic logged(int calls) {
    return Traffic.withDetails(TrafficSettings.of(calls, LOG_RATE, LOG_HOSTS, SEED), 0);
  }

  private static void writeDelimited(Iterator<byte[]> messages, OutputStream to)
      throws IOException {
    CodedOutputStream out = CodedOutputStream.newInstance(to);
    while (messages.hasNext()) {
      out.writeByteArrayNoTag(messages.next());
    }
    out.flush();
  }

  private static FileDescriptorSet withImports(FileDescriptor file) {
    FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
    file.getDependencies().forEach(imported -> set.mergeFrom(withImports(imported)));
    return set.addFile(file.toProto()).build();
  }

  private static String resource(String name) throws IOException {
    return Resources.toString(Resources.getResource(Inputs.class, name), UTF_8);
  }
}

package io.chainstitch.detector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.options.JobOptions;
import io.chainstitch.progress.Emitter;
import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.PartitionClock;
import io.chainstitch.progress.PartitionId;
import io.chainstitch.proto.Wire;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.SimpleCounter;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CallIntakeTest implements Emitter<Parcel> {
  private static final long FRONTIER_MS = 1_700_000_000_000L;
  private static final String PUNCTUAL = call("punctual", FRONTIER_MS + 1_000, "5");
  private static final String LATE = call("late", FRONTIER_MS - 1_000, "5");

  private final List<Parcel> parcels = new ArrayList<>();
  private final Map<String, Counter> counters = new HashMap<>();
  private final Map<String, Gauge<?>> gauges = new HashMap<>();
  private Intake<Parcel, PartitionClock> intake;

  @Test
  void eachRecordOfAMessageHasItsOwnFate() throws Exception {
    start("--source=calls=mine");

    boolean moves = read(String.join("\n", PUNCTUAL, LATE, call("", FRONTIER_MS, "5")));

    assertThat(moves).isTrue();
    assertThat(parcels)
        .extracting(Parcel::kind)
        .containsExactlyInAnyOrder(
            ParcelKind.SENT, ParcelKind.RECEIVED, ParcelKind.LATE, ParcelKind.REJECT);
    Wire.Reject reject = Wire.Reject.parseFrom(only(ParcelKind.REJECT));
    assertThat(reject.getReason()).isEqualTo("id is empty (line or record 3 of the message)");
    assertThat(reject.getTopic()).isEqualTo("mine");
    assertThat(reject.getOffset()).isEqualTo(7);
    assertThat(Stream.of("callsAccepted", "callsLate", "callsRejected"))
        .allMatch(name -> counters.get(name).getCount() == 1);
  }

  @Test
  void junkAndLateCallsKeepNoPartitionAwake() throws Exception {
    start("--source=calls=mine");

    assertThat(read(LATE)).isFalse();
    assertThat(read("junk")).isFalse();
    assertThat(parcels).hasSize(2);
  }

  @Test
  void theInventoryTravelsWithTheJob(@TempDir Path directory) throws Exception {
    Path inventory = directory.resolve("inventory.yaml");
    Files.writeString(inventory, "services: [{name: cart, addresses: [10.0.0.2]}]");
    start("--source=calls=mine", "--inventory=" + inventory);
    Files.delete(inventory);

    read(LATE);

    Wire.LateCall late = Wire.LateCall.parseFrom(only(ParcelKind.LATE));
    assertThat(late.getCall().getDstService()).isEqualTo("cart");
  }

  @Test
  void signsOfMisreadInputAreCounted() throws Exception {
    start("--source=calls=mine", "--keep-ports");

    read(PUNCTUAL);
    read(PUNCTUAL.replace("10.0.0.2", "10.0.0.2:80"));
    read(call("micros", FRONTIER_MS * 1_000, "5"));

    assertThat(gauges.get("noteUnits").getValue()).isEqualTo(1L);
    assertThat(gauges.get("notePorts").getValue()).isEqualTo(1L);
    assertThat(gauges.get("noteLoopback").getValue()).isEqualTo(0L);
  }

  @Override
  public void emit(Parcel parcel) {
    parcels.add(parcel);
  }

  @Override
  public void emit(Parcel parcel, long eventTimeMs) {
    emit(parcel);
  }

  private void start(String... more) throws Exception {
    JobOptions options =
        JobOptions.parse(
            Stream.concat(Stream.of("--bootstrap-servers=127.0.0.1:1"), Stream.of(more))
                .toArray(String[]::new));
    MetricGroup group =
        new UnregisteredMetricsGroup() {
          @Override
          public MetricGroup addGroup(String name) {
            return this;
          }

          @Override
          public <T, G extends Gauge<T>> G gauge(String name, G gauge) {
            gauges.put(name, gauge);
            return gauge;
          }

          @Override
          public Counter counter(String name) {
            return counters.computeIfAbsent(name, first -> new SimpleCounter());
          }
        };
    CallSource source = new CallSource(options, DetectorOptions.sources(options));
    intake = InstantiationUtil.clone(source).newIntake(new Metrics(group));
  }

  private boolean read(String message) {
    InputRecord record =
        new InputRecord(new PartitionId("mine", 0), 7, 0, 0, null, message.getBytes(UTF_8));
    PartitionClock clock = intake.newTime(new ByteReader(new byte[0]));
    return intake.read(record, clock, FRONTIER_MS, FRONTIER_MS + 60_000, this);
  }

  private byte[] only(int kind) {
    return parcels.stream().filter(it -> it.kind() == kind).findAny().orElseThrow().copyContents();
  }

  private static String call(String id, long startMs, String latencyMs) {
    return """
        {"id":"%s","src_ip":"10.0.0.1","dst_ip":"10.0.0.2","start_at_ms":%d,"latency_msec":%s}\
        """
        .formatted(id, startMs, latencyMs);
  }
}

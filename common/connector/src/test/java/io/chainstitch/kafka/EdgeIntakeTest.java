package io.chainstitch.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Side;
import io.chainstitch.progress.MarkerTable;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EdgeIntakeTest {
  private static final Side SIDE =
      Side.of(
          Side.Role.RECEIVED,
          Call.of("a", "x", "y", 0, 0),
          List.of(Call.of("b", "y", "z", 0, 0)),
          5,
          true);
  private static final Wire.EdgeRecord MARKER =
      Wire.EdgeRecord.newBuilder()
          .setMarker(Wire.Marker.newBuilder().setKeyGroups(1).setSealedBeforeMs(7))
          .build();

  private final MarkerTable markers = new MarkerTable();

  @Test
  void sideIsTheSameInEveryLayout() throws Exception {
    Wire.EdgeRecord message = Wire.EdgeRecord.parseFrom(SIDE.toBytes());

    for (byte[] value : List.of(SIDE.toBytes(), message.toByteArray(), ProtoJson.toJson(message))) {
      assertThat(EdgeIntake.decode(value, markers).side().toBytes()).isEqualTo(SIDE.toBytes());
    }
  }

  @Test
  void markerInJsonMovesThePartition() throws Exception {
    assertThat(EdgeIntake.decode(ProtoJson.toJson(MARKER), markers)).isNull();
    assertThat(markers.sealedBeforeMs()).isEqualTo(7);
  }

  @Test
  void damagedRecordIsSkippedOrCanBeWrittenOn() throws Exception {
    Random random = new Random(2);
    List<byte[]> samples =
        List.of(
            SIDE.toBytes(),
            MARKER.toByteArray(),
            ProtoJson.toJson(MARKER),
            ProtoJson.toJson(Wire.EdgeRecord.parseFrom(SIDE.toBytes())));
    int skipped = 0;
    for (int round = 0; round < 40_000; round++) {
      byte[] sample = samples.get(round % samples.size());
      byte[] damaged = Arrays.copyOf(sample, sample.length - random.nextInt(8) / 7);
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt(256);
      EdgeEvent event;
      try {
        event = EdgeIntake.decode(damaged, markers);
      } catch (IOException e) {
        skipped++;
        continue;
      }
      if (event != null && event.side() != null) {
        Side shuffled = Side.read(new ByteReader(event.side().toBytes()));
        assertThat(
                Wire.LinkedCall.parseFrom(LinkedCall.incomplete(shuffled).toBytes()).getFlagsList())
            .contains(Wire.Flag.INCOMPLETE);
      }
    }
    assertThat(skipped).isBetween(1_000, 39_000);
  }
}

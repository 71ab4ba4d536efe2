package io.chainstitch.formats.calls;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import com.google.common.primitives.Ints;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProtobufBatchesTest {
  private static final Call CALL = Call.of("a", "10.0.0.1", "10.0.0.2", 1_714_564_800_000L, 120);

  @Test
  void everyLengthAndSchemaIdIsToldFromTheOtherFramings() throws IOException {
    for (int n = 1; n < 300; n++) {
      byte[] call = CALL.withDetails(Details.builder().operation("x".repeat(n)).build()).toBytes();
      byte[] sized = Bytes.concat(Ints.toByteArray(call.length), call);
      byte[] grpc = Bytes.concat(new byte[1], sized);
      byte[] confluent =
          Bytes.concat(new byte[1], Ints.toByteArray(100_000 + n), new byte[1], call);

      for (byte[] two :
          List.of(
              Bytes.concat(call, call),
              Bytes.concat(sized, sized),
              Bytes.concat(grpc, grpc),
              Bytes.concat(confluent, call))) {
        assertThat(Reading.ofMessage(Formats.CALLS, two).ids()).containsExactly("a", "a");
        assertThat(Reading.of(two).ids()).containsExactly("a", "a");
      }
    }
  }

  @Test
  void anIdThatIsFollowedByACutOneEndsTheFile() throws IOException {
    Reading reading = Reading.of(Bytes.concat(CALL.toBytes(), new byte[] {10, 1, 'b', 10, 10}));

    assertThat(reading.ids()).containsExactly("a");
    assertThat(reading.rejects()).hasSize(1);
  }
}

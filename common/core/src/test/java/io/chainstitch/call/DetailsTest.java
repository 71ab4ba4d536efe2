package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.proto.ChainWire;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DetailsTest {
  private static final Call BARE = Call.of("c", "a", "b", 1_000, 5);

  @Test
  void everyDetailHasOneNameAndNumberInCallsResultsAndHops() {
    for (Descriptor other :
        List.of(Wire.LinkedCall.getDescriptor(), ChainWire.Hop.getDescriptor())) {
      assertThat(
              other.getFields().stream()
                  .filter(field -> !Details.isEvidence(field))
                  .filter(field -> field.getNumber() > 100)
                  .map(DetailsTest::declared))
          .containsExactlyElementsOf(Details.fields().stream().map(DetailsTest::declared).toList());
    }
  }

  @Test
  void detailsReachTheResultInProtobufAndJsonAndTagsTravelOnOneSide() throws IOException {
    Call wide =
        timed(1_000_400).toBuilder()
            .operation("GET /é")
            .error(false)
            .tag("k\"", "v\n")
            .attachTo(BARE);
    LinkedCall result = DirectLinker.linkAll(Rule.DEFAULT, List.of(wide)).get(0);
    Wire.LinkedCall message = Wire.LinkedCall.parseFrom(result.toBytes());
    byte[] json = ProtoJson.toJson(message);

    assertThat(new String(json, UTF_8))
        .endsWith(
            "\"flags\":[],\"operation\":\"GET /é\",\"error\":false,\"start_at_us\":1000400,"
                + "\"end_at_us\":1005000,\"tags\":{\"k\\\"\":\"v\\n\"}}");
    assertThat(LinkedCall.fromMessage(ProtoJson.decode(json, message)).toBytes())
        .isEqualTo(result.toBytes());
    Side received = Side.readIfLaidOut(result.received().toBytes());
    assertThat(received.call()).isEqualTo(wide);
    assertThat(received.call().details().operation()).isEqualTo("GET /é");
    assertThat(received.call().details().tags()).isEmpty();
  }

  @Test
  void storedCallsFollowOneAnotherAndAnyNumberWithOrWithoutDetails() {
    Call wide = Details.builder().tag("k", "v").attachTo(BARE);
    ByteWriter out = new ByteWriter();
    wide.writeTo(out);
    BARE.writeTo(out);
    ByteReader in = new ByteReader(out.writeVarLong(810).toByteArray());

    assertThat(Call.read(in).toBytes()).isEqualTo(wide.toBytes());
    assertThat(Call.read(in).toBytes()).isEqualTo(BARE.toBytes());
    assertThat(in.readVarLong()).isEqualTo(810);
  }

  @Test
  void onlyMicrosecondsPartRepeatsAndTheSameOnesAreKeptInAnyOrder() {
    Call early = timed(1_000_100).toBuilder().tag("k", "v").attachTo(BARE);
    Call late = BARE.withDetails(timed(1_000_900));
    List<Call> calls = new ArrayList<>(List.of(BARE, early, early.withoutTags(), late));
    calls.add(Details.builder().operation("an operation, but no microseconds").attachTo(BARE));

    for (int seed = 0; seed < 20; seed++) {
      Collections.shuffle(calls, new Random(seed));
      assertThat(
              DirectLinker.linkAll(Rule.DEFAULT, calls).stream()
                  .map(result -> result.call().toBytes()))
          .containsExactly(early.toBytes(), late.toBytes());
    }
  }

  @Test
  void anUnreadableDetailIsDroppedAndCountedAndInputCannotNameAHost() {
    DetailsBuilder details = Details.builder().startUs(7).operation("é".repeat(300));
    DetailsInput.set(details, "error", "perhaps");
    DetailsInput.set(details, "seen_at", "proxy");
    DetailsInput.set(details, "end_at_us", "soon");

    assertThat(DetailsInput.set(details, "dst_host", "elsewhere")).isFalse();
    assertThat(details.attachTo(BARE).toBytes())
        .isEqualTo(Details.builder().operation("é".repeat(256)).attachTo(BARE).toBytes());
    assertThat(details.dropped()).isEqualTo(5);
  }

  @Test
  void callsDoNotMeetAtAPlaceholder() {
    for (String host : List.of("-", "NULL", "0:0:0:0:0:0:0:0", "real")) {
      List<Call> calls = List.of(Call.of("p", "a", host, 0, 9), Call.of("c", host, "b", 1, 1));

      assertThat(DirectLinker.linkAll(Rule.DEFAULT, calls))
          .extracting(result -> result.parentCount() + result.childCount())
          .containsOnly(host.equals("real") ? 1 : 0)
          .hasSize(2);
    }
  }

  private static Details timed(long startUs) {
    return Details.builder().startUs(startUs).endUs(1_005_000).build();
  }

  private static String declared(FieldDescriptor field) {
    return field.getType() + " " + field.getName() + " = " + field.getNumber();
  }
}

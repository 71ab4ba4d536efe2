package io.chainstitch.formats.calls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.CodedOutputStream;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class CallsFormatTest {
  private static final Wire.Call PLAIN =
      Wire.Call.newBuilder()
          .setId("a")
          .setSrcIp("10.0.0.1")
          .setDstIp("10.0.0.2")
          .setStartAtMs(1_714_564_800_000L)
          .setLatencyMsec(120)
          .build();
  private static final Wire.Call DETAILED =
      PLAIN.toBuilder().setId("b").setOperation("GET /cart").putTags("zone", "east").build();
  private static final Wire.Call BAD = PLAIN.toBuilder().setLatencyMsec(-5).build();

  @Test
  void aLongIdIsNotTakenForTextNorATitleForProtobuf() throws IOException {
    byte[] huge = PLAIN.toBuilder().setId("y".repeat(900_000)).build().toByteArray();

    assertThat(Reading.ofMessage(Formats.CALLS, huge).rejects())
        .singleElement()
        .asString()
        .contains("limit");
    assertThat(Reading.of("\n调用\nid,src_ip,dst_ip,start_at_ms,end_at_ms\na,x,y,1,2\n").ids())
        .containsExactly("a");
  }

  abstract static class Form extends FormatSuite {
    abstract byte[] pack(List<Wire.Call> calls) throws IOException;

    @Override
    protected Format format() {
      return Formats.CALLS;
    }

    @Override
    protected byte[] good() throws IOException {
      return pack(List.of(PLAIN, DETAILED));
    }

    @Override
    protected int goodCalls() {
      return 2;
    }

    @Override
    protected byte[] goodAndOneBad() throws IOException {
      return pack(List.of(PLAIN, BAD, DETAILED));
    }
  }

  @Nested
  class Table extends Form {
    @Override
    byte[] pack(List<Wire.Call> calls) {
      StringBuilder text =
          new StringBuilder("id,src_ip,dst_ip,start_at_ms,latency_msec,operation,tags.zone\n");
      for (Wire.Call call : calls) {
        text.append(
            "%s,%s,%s,%s,%s,\"%s\",%s\n"
                .formatted(
                    call.getId(),
                    call.getSrcIp(),
                    call.getDstIp(),
                    call.getStartAtMs(),
                    call.getLatencyMsec(),
                    call.getOperation(),
                    call.getTagsOrDefault("zone", "")));
      }
      return text.toString().getBytes(UTF_8);
    }
  }

  @Nested
  class JsonLines extends Form {
    @Override
    byte[] pack(List<Wire.Call> calls) {
      return json(calls, "", "\n", "\n");
    }
  }

  @Nested
  class WrappedJson extends Form {
    @Override
    byte[] pack(List<Wire.Call> calls) {
      return json(calls, "{\"id\": 7, \"page\": {\"rows\": [", ",", "]}, \"next\": null}");
    }
  }

  @Nested
  class Concatenated extends Form {
    @Override
    byte[] pack(List<Wire.Call> calls) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      for (Wire.Call call : calls) {
        call.writeTo(bytes);
      }
      return bytes.toByteArray();
    }
  }

  @Nested
  class Delimited extends Form {
    @Override
    byte[] pack(List<Wire.Call> calls) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      for (Wire.Call call : calls) {
        call.writeDelimitedTo(bytes);
      }
      return bytes.toByteArray();
    }
  }

  @Nested
  class Repeated extends Form {
    @Override
    byte[] pack(List<Wire.Call> calls) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      CodedOutputStream out = CodedOutputStream.newInstance(bytes);
      for (Wire.Call call : calls) {
        out.writeMessage(1, call);
      }
      out.flush();
      return bytes.toByteArray();
    }
  }

  private static byte[] json(List<Wire.Call> calls, String before, String between, String after) {
    return calls.stream()
        .map(call -> new String(ProtoJson.toJson(call), UTF_8))
        .collect(Collectors.joining(between, before, after))
        .getBytes(UTF_8);
  }
}

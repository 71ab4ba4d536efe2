package io.chainstitch.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WireJsonTest {
  private static final List<String> TEXTS =
      List.of("", "web", "a \"b\" \\", "\033[2J\n", "\177\205", "订单 🛒", "x".repeat(300));
  private static final List<Long> NUMBERS =
      List.of(0L, 1L, 9L, 10L, 999L, -1L, 1_714_564_800_000L, Long.MAX_VALUE, Long.MIN_VALUE);
  private static final List<Double> FRACTIONS = List.of(0.0, -0.0, 1.0, 0.001, 0.777, 1e-7, 1e21);

  private final Random random = new Random(1);

  @Test
  void everyMessageIsReadBackAsItWas() throws IOException {
    for (Message prototype :
        List.of(
            Wire.Call.getDefaultInstance(),
            Wire.Reject.getDefaultInstance(),
            Wire.EdgeRecord.getDefaultInstance(),
            Chain.getDefaultInstance(),
            Figure.getDefaultInstance(),
            Alert.getDefaultInstance())) {
      for (int round = 0; round < 500; round++) {
        // Parsing leaves a map one entry for each key.
        byte[] bytes = filled(prototype.newBuilderForType()).toByteArray();
        Message message = prototype.getParserForType().parseFrom(bytes);

        assertThat(ProtoJson.decode(ProtoJson.toJson(message), prototype)).isEqualTo(message);
      }
    }
  }

  @Test
  void leavesOutWhatAnotherSchemaWrote() throws IOException {
    byte[] numberForReasonAndAFloat = {0x08, 7, 0x7D, 1, 2, 3, 4};

    assertThat(ProtoJson.toJson(Wire.Reject.parseFrom(numberForReasonAndAFloat)))
        .isEqualTo(ProtoJson.toJson(Wire.Reject.getDefaultInstance()));
  }

  @Test
  void putsDetailsLastThoughTheyAreStoredFirst() {
    Call call =
        Call.of("a", "web", "db", 10, 5)
            .withDetails(Details.builder().operation("GET /").tag("k", "").build());
    LinkedCall result = DirectLinker.linkAll(Rule.DEFAULT, List.of(call)).get(0);

    assertThat(written(new WireJson(Wire.LinkedCall.getDescriptor()), result.toBytes()))
        .isEqualTo(
            """
            {"id":"a","src_ip":"web","dst_ip":"db","start_at_ms":10,"latency_msec":5,\
            "end_at_ms":15,"parents":[],"children":[],"parent_count":0,"child_count":0,\
            "flags":[],"operation":"GET /","tags":{"k":""}}""");
  }

  private static String written(WireJson json, byte[] message) {
    ByteWriter out = new ByteWriter();
    json.write(new ByteReader(message), out);
    return new String(out.toByteArray(), UTF_8);
  }

  private Message filled(Message.Builder message) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      for (int left = random.nextInt(field.isRepeated() ? 4 : 2); left > 0; left--) {
        if (field.isRepeated()) {
          message.addRepeatedField(field, valueFor(field, message));
        } else {
          message.setField(field, valueFor(field, message));
        }
      }
    }
    return message.build();
  }

  private Object valueFor(FieldDescriptor field, Message.Builder message) {
    return switch (field.getJavaType()) {
      case STRING -> any(TEXTS);
      case LONG -> any(NUMBERS);
      case INT -> any(NUMBERS).intValue();
      case DOUBLE -> any(FRACTIONS);
      case BOOLEAN -> random.nextBoolean();
      case BYTE_STRING -> ByteString.copyFromUtf8(any(TEXTS));
      case ENUM -> any(field.getEnumType().getValues());
      case MESSAGE -> filled(message.newBuilderForField(field));
      default -> throw new AssertionError("WireJson must learn the type of " + field);
    };
  }

  private <T> T any(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }
}

package io.chainstitch.export.clickhouse;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.chainstitch.call.Details;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire;
import java.util.List;

/** Records for the tests of ClickHouse. */
final class Records {
  static final long START_MS = 1_714_564_800_000L;

  private Records() {}

  static Wire.LinkedCall.Builder call(String id) {
    return Wire.LinkedCall.newBuilder()
        .setId(id)
        .setSrcIp("web")
        .setDstIp("db")
        .setStartAtMs(START_MS)
        .setLatencyMsec(10)
        .setEndAtMs(START_MS + 10);
  }

  /** Those calls, each under the one before. */
  static Chain chain(String... ids) {
    Chain.Builder chain = Chain.newBuilder().setRootId(ids[0]).setStartAtMs(START_MS);
    for (int depth = 0; depth < ids.length; depth++) {
      chain
          .addHopsBuilder()
          .setId(ids[depth])
          .setDepth(depth)
          .setSrcIp("web")
          .setDstIp("db")
          .setStartAtMs(START_MS)
          .setLatencyMsec(10);
    }
    return chain.build();
  }

  /** The records that the fixture holds. */
  static void sendOneOfEach(Exporting export) throws InterruptedException {
    Figure.Builder figure = Figure.newBuilder().setKind("host").setDstIp("db").setCalls(1);
    Alert.Builder alert = Alert.newBuilder().setRule("slow").setState("started").setDstIp("db");
    export
        .send(Feed.CALLS, List.of(call("x").putTags("region", "east").build()))
        .send(Feed.CHAINS, List.of(chain("x")))
        .send(Feed.FIGURES, List.of(figure.setWindowStartMs(START_MS).build()))
        .send(Feed.ALERTS, List.of(alert.setWindowEndMs(START_MS).build()));
  }

  /** A message with a value of its own in every field, whichever fields it has by now. */
  static Message full(Message.Builder message) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (Details.isEvidence(field)) {
        continue;
      }
      Object value =
          switch (field.getJavaType()) {
            case INT -> field.getNumber();
            case LONG -> START_MS + field.getNumber();
            case FLOAT -> field.getNumber() + 0.5f;
            case DOUBLE -> field.getNumber() + 0.25;
            case BOOLEAN -> true;
            case STRING -> "é'" + field.getName();
            case BYTE_STRING -> ByteString.EMPTY;
            case ENUM -> field.getEnumType().getValues().get(1);
            case MESSAGE -> full(message.newBuilderForField(field));
          };
      if (field.isRepeated()) {
        message.addRepeatedField(field, value);
      } else {
        message.setField(field, value);
      }
    }
    return message.build();
  }
}

package io.chainstitch.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;

class CodecTypeTest {
  /** Version 1 stored seconds; version 2 stores milliseconds. */
  public static final class Millis implements Codec<Long> {
    @Override
    public Class<Long> type() {
      return Long.class;
    }

    @Override
    public int version() {
      return 2;
    }

    @Override
    public void write(Long value, ByteWriter out) {
      out.writeSignedVarLong(value);
    }

    @Override
    public Long read(ByteReader in, int version) {
      return in.readSignedVarLong() * (version == 1 ? 1_000 : 1);
    }
  }

  @Test
  void stateOfAnEarlierVersionIsMigrated() throws Exception {
    TypeSerializerSnapshot<Long> saved = savedAs(1);
    DataOutputSerializer stored = new DataOutputSerializer(16);
    CodecType.of(new Millis()).serializer().serialize(-3L, stored);

    assertThat(
            saved
                .resolveSchemaCompatibility(CodecType.of(new Millis()).serializer())
                .isCompatibleAfterMigration())
        .isTrue();
    assertThat(
            saved
                .restoreSerializer()
                .deserialize(new DataInputDeserializer(stored.getCopyOfBuffer())))
        .isEqualTo(-3_000);
  }

  @Test
  void stateOfThisVersionIsTakenAsItIs() throws Exception {
    assertThat(
            savedAs(2)
                .resolveSchemaCompatibility(CodecType.of(new Millis()).serializer())
                .isCompatibleAsIs())
        .isTrue();
  }

  @Test
  void stateOfALaterVersionIsRefused() {
    assertThatThrownBy(() -> savedAs(3)).hasMessageContaining("later release");
  }

  private TypeSerializerSnapshot<Long> savedAs(int version) throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(64);
    TypeSerializerSnapshot.writeVersionedSnapshot(out, new CodecSnapshot<>(new Millis(), version));
    return TypeSerializerSnapshot.readVersionedSnapshot(
        new DataInputDeserializer(out.getCopyOfBuffer()), getClass().getClassLoader());
  }
}

package io.chainstitch.kafka;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.flink.CodecType;
import io.chainstitch.options.Topic;
import org.jspecify.annotations.Nullable;

/** A message for one of the pipeline's topics. The value is protobuf; the sink may make it JSON. */
public final class Output {
  public static final CodecType<Output> TYPE = CodecType.of(new Format());

  private static final int BY_KEY = -1;
  private static final int EVERY_PARTITION = -2;

  private final Topic topic;
  private final byte[] key;
  private final byte[] value;
  private final int partition;

  /** A message for the partition that its key hashes to. */
  public Output(Topic topic, byte[] key, byte[] value) {
    this(topic, key, value, BY_KEY);
  }

  private Output(Topic topic, byte[] key, byte[] value, int partition) {
    this.topic = topic;
    this.key = key;
    this.value = value;
    this.partition = partition;
  }

  public static Output toEveryPartition(Topic topic, byte[] key, byte[] value) {
    return new Output(topic, key, value, EVERY_PARTITION);
  }

  public Topic topic() {
    return topic;
  }

  public byte[] key() {
    return key;
  }

  public byte[] value() {
    return value;
  }

  public boolean isForEveryPartition() {
    return partition == EVERY_PARTITION;
  }

  Output toPartition(int number) {
    return new Output(topic, key, value, number);
  }

  @Nullable Integer partition() {
    return partition < 0 ? null : partition;
  }

  /** An output between tasks. */
  public static final class Format implements Codec<Output> {
    private static final long serialVersionUID = 1L;

    @Override
    public void write(Output output, ByteWriter out) {
      out.writeString(output.topic.name()).writeBytes(output.key).writeBytes(output.value);
      out.writeSignedVarLong(output.partition);
    }

    @Override
    public Output read(ByteReader in, int version) {
      return new Output(
          Topic.valueOf(in.readString()),
          in.readBytes(),
          in.readBytes(),
          (int) in.readSignedVarLong());
    }
  }
}

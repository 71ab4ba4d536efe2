package io.chainstitch.benchmarks.micro;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.flink.Parcel;
import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.join.Span;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Side;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.Collections;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Each change of form on a call's way from the calls topic to the results topic. */
@State(Scope.Thread)
public class SerializerBenchmark {
  private final Call call =
      Call.of("5f3a9c0e7b1d2468", "10.0.1.17", "10.0.2.140", 1_704_067_200_000L, 120);
  private final byte[] json =
      ProtoJson.toJson(
          Wire.Call.newBuilder()
              .setId(call.id())
              .setSrcIp(call.srcIp())
              .setDstIp(call.dstIp())
              .setStartAtMs(call.startMs())
              .setLatencyMsec(call.latencyMs())
              .setEndAtMs(call.endMs())
              .build());
  private final byte[] sent = side(Side.Role.SENT);
  private final byte[] received = side(Side.Role.RECEIVED);
  private final TypeSerializer<Parcel> parcels = Parcel.TYPE.serializer();
  private final DataOutputSerializer out = new DataOutputSerializer(256);
  private final DataInputDeserializer in = new DataInputDeserializer();
  private final CallReader reader =
      new CallReader(Formats.CALLS, ReadSettings.DEFAULT, new Decoded());
  private Call decoded = call;

  private final class Decoded implements Outcomes {
    @Override
    public void accept(Call read, long line) {
      decoded = read;
    }

    @Override
    public void span(Span span, long line) {
      decoded = span.call();
    }

    @Override
    public void reject(long line, String reason, byte[] record) {
      throw new IllegalStateException(reason);
    }
  }

  @Benchmark
  public Call decodeProtobuf() {
    reader.readMessage(call.toBytes(), call.endMs());
    return decoded;
  }

  @Benchmark
  public Call decodeJson() {
    reader.readMessage(json, call.endMs());
    return decoded;
  }

  @Benchmark
  public Parcel shuffle() throws IOException {
    out.clear();
    parcels.serialize(new Parcel(7, 0, call.endMs(), call.toBytes()), out);
    in.setBuffer(out.getSharedBuffer(), 0, out.length());
    return parcels.deserialize(in);
  }

  @Benchmark
  public byte[] join() {
    return LinkedCall.join(Side.read(new ByteReader(sent)), Side.read(new ByteReader(received)))
        .toBytes();
  }

  private byte[] side(Side.Role role) {
    return Side.of(role, call, Collections.nCopies(5, call), 5, false).toBytes();
  }
}

package io.chainstitch.analytics.chain;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.BytesCodec;
import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.kafka.Output;
import io.chainstitch.options.Topic;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;

/**
 * The part of the analytics job that makes chains of sides.
 *
 * <pre>
 * sides --> choose --+--> stitch 1 --> stitch 2 --+--> stitch 3 --> stitch 4 --> stitch 5
 *                    +-------- late links --------+
 * </pre>
 */
public final class Chains {
  /** The rounds of stitching. All but the last are spread over the tasks. */
  static final int ROUNDS = 5;

  /** So many of them do not wait for the hosts that are behind. */
  static final int QUICK_ROUNDS = 2;

  static final OutputTag<Parcel> LATE = new OutputTag<>("late links", Parcel.TYPE);
  static final OutputTag<byte[]> WHOLE = new OutputTag<>("chains", CodecType.of(new BytesCodec()));

  private Chains() {}

  /**
   * The chains, each as the bytes of a {@code chainstitch.v1.Chain}. One comes before the watermark
   * passes the last end of its hops. After a flush the watermark catches up with that of the sides.
   */
  public static DataStream<byte[]> define(DataStream<EdgeEvent> events, int keyGroups) {
    Shards shards = new Shards(keyGroups);
    DataStream<Parcel> sides =
        events
            .flatMap(new HostAddresser(shards, keyGroups), Parcel.TYPE)
            .uid("chain-address")
            .name("address hosts");
    SingleOutputStreamOperator<Parcel> pieces =
        Parcel.byShard(sides)
            .transform("choose parents", Parcel.TYPE, new ChooseOperator(shards))
            .uid("choose-parents");
    DataStream<Parcel> late =
        pieces
            .getSideOutput(LATE)
            .transform("late links", Parcel.TYPE, new LateLinksOperator())
            .uid("late-links");
    pieces = stitch(pieces, 1, shards);
    DataStream<byte[]> chains = pieces.getSideOutput(WHOLE);
    for (int round = 2; round <= ROUNDS; round++) {
      pieces = stitch(round == QUICK_ROUNDS + 1 ? pieces.union(late) : pieces, round, shards);
      chains = chains.union(pieces.getSideOutput(WHOLE));
    }
    return chains;
  }

  /** A chain as a message for its topic. The parts of a cut chain share a key, and so an order. */
  public static Output toOutput(byte[] chain) {
    ByteReader rootId = new ByteReader(chain, 1, chain.length);
    return new Output(Topic.CHAINS, rootId.readBytes(), chain);
  }

  private static SingleOutputStreamOperator<Parcel> stitch(
      DataStream<Parcel> pieces, int round, Shards shards) {
    return Parcel.byShard(pieces)
        .transform("stitch " + round, Parcel.TYPE, new StitchOperator(round, shards))
        .uid("stitch-" + round);
  }
}

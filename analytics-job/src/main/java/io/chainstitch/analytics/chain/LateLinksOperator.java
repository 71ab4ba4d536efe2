package io.chainstitch.analytics.chain;

import io.chainstitch.flink.Parcel;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Gives the chooser's late links a watermark of their own. All outputs of a Flink operator share
 * one, so the chooser sends this second one as a record.
 */
final class LateLinksOperator extends AbstractStreamOperator<Parcel>
    implements OneInputStreamOperator<Parcel, Parcel> {
  private static final long serialVersionUID = 1L;
  private static final int PROMISE = 1;

  LateLinksOperator() {
    chainingStrategy = ChainingStrategy.ALWAYS;
  }

  /** Says that no link to come names a call that ended before this time. */
  static Parcel promise(long beforeMs) {
    return new Parcel(0, PROMISE, beforeMs, new byte[0]);
  }

  @Override
  public void processElement(StreamRecord<Parcel> element) {
    Parcel parcel = element.getValue();
    if (parcel.kind() == PROMISE) {
      output.emitWatermark(new Watermark(parcel.timeMs() - 1));
    } else {
      output.collect(element);
    }
  }

  @Override
  public void processWatermark(Watermark watermark) {
    if (watermark.getTimestamp() == Long.MAX_VALUE) {
      output.emitWatermark(watermark);
    }
  }
}

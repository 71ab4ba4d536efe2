package io.chainstitch.detector;

import io.chainstitch.flink.Parcel;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/** Takes aside the calls that have a wire id. */
final class WireIds extends ProcessFunction<Parcel, Parcel> {
  static final OutputTag<Parcel> ASIDE = new OutputTag<>("wire-ids", Parcel.TYPE);

  private static final long serialVersionUID = 1L;

  @Override
  public void processElement(Parcel parcel, Context context, Collector<Parcel> out) {
    if (parcel.kind() == ParcelKind.WIRE) {
      context.output(ASIDE, parcel);
    } else {
      out.collect(parcel);
    }
  }
}

package io.chainstitch.join;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;

/** A join whose records are calls already, timed by their reach. */
public abstract class CallJoin implements Join<Call> {
  private static final long serialVersionUID = 1L;

  final Rule rule;

  CallJoin(Rule rule) {
    this.rule = rule;
  }

  /** Whether the call could have another record here. Any other goes past this join. */
  public abstract boolean takes(Call call);

  @Override
  public long timeMs(Call call) {
    return rule.reachMs(call);
  }

  @Override
  public void write(Call call, ByteWriter out) {
    call.writeTo(out);
  }

  @Override
  public Call read(ByteReader in) {
    return Call.read(in);
  }
}

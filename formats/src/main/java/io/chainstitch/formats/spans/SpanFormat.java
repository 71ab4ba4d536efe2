package io.chainstitch.formats.spans;

import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;

/** A tracer's records, in JSON or protobuf. */
public abstract class SpanFormat implements Format {
  private static final long serialVersionUID = 1L;

  private final String name;
  final ImmutableSet<String> ownKeys;

  /** The keys are those that tell a record in JSON from what is wrapped around it. */
  protected SpanFormat(String name, String... ownKeys) {
    this.name = name;
    this.ownKeys = ImmutableSet.copyOf(ownKeys);
  }

  /** In protobuf, a record is the outermost message, or its part from one field 1 to the next. */
  protected abstract void read(Message record, SpanDecoder out) throws InvalidCallException;

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final Decoder decoder(CallBuilder call, Outcomes outcomes) {
    return new SpanDecoder(this, call, outcomes);
  }

  @Override
  public final boolean givesSpans() {
    return true;
  }
}

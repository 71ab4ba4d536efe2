package io.chainstitch.formats.log;

import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import java.io.Serializable;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/** The format of a tool's log. */
public final class LogFormat implements Format {
  private static final long serialVersionUID = 1L;

  /** A decoder's constructor. */
  public interface Decoders extends BiFunction<CallBuilder, Outcomes, LogDecoder>, Serializable {}

  private final String name;
  private final Pattern sign;
  private final Decoders decoders;

  /** The sign is a pattern for something in the first lines that no other format has. */
  public LogFormat(String name, String sign, Decoders decoders) {
    this.name = name;
    this.sign = Pattern.compile(sign);
    this.decoders = decoders;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Decoder decoder(CallBuilder call, Outcomes outcomes) {
    return decoders.apply(call, outcomes);
  }

  /** Inside a shipper's JSON, the line's quotes are escaped. */
  @Override
  public boolean recognizes(String head) {
    return sign.matcher(head.replace("\\\"", "\"")).find();
  }
}

package io.chainstitch.formats.mapping;

import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import java.io.Serializable;

/** How the user's input is cut into records. */
interface RecordLayout extends Serializable {
  /** Throws {@link IllegalArgumentException} if no record can have a value of this name. */
  void check(String name);

  Format.Decoder decoder(MappedCalls calls, Outcomes outcomes);
}

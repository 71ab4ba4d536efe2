package io.chainstitch.cli.input;

import io.chainstitch.call.Call;
import java.util.Arrays;

/** Tells whether any wire id came twice. In most captures none does, and nothing needs joining. */
final class WireIds {
  /** Of more than these, some are taken to repeat, which bounds the memory. */
  private static final int MOST = 1 << 21;

  private long[] ids = new long[64];
  private int count;
  private boolean areTooMany;

  void see(Call call) {
    if (areTooMany || !call.details().hasWireId()) {
      return;
    }
    if (count == MOST) {
      areTooMany = true;
      ids = new long[0];
    } else {
      ids = count < ids.length ? ids : Arrays.copyOf(ids, 2 * count);
      ids[count++] = call.details().wireId();
    }
  }

  boolean mayRepeat() {
    if (areTooMany) {
      return true;
    }
    Arrays.sort(ids, 0, count);
    int at = 1;
    while (at < count && ids[at] != ids[at - 1]) {
      at++;
    }
    return at < count;
  }
}

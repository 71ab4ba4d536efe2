package io.chainstitch.page;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Services;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Who asked for a task. A call names only the host that sent it, so the service is its parent's.
 *
 * @param callerService empty if the chain does not tell
 */
record Visit(String callerHost, String callerService, Task task) {
  /** One for each hop. */
  static List<Visit> of(Chain chain) {
    List<Visit> visits = new ArrayList<>(chain.getHopsCount());
    Deque<Visit> path = new ArrayDeque<>();
    int topDepth = 0;
    for (Hop hop : chain.getHopsList()) {
      // A later part of a cut chain begins below its root, so the path need not reach that.
      while (!path.isEmpty() && topDepth >= hop.getDepth()) {
        path.pop();
        topDepth--;
      }
      String service = path.isEmpty() ? hop.getSrcService() : path.element().task().service();
      path.push(new Visit(Services.callerHost(hop), service, Task.of(hop)));
      topDepth = hop.getDepth();
      visits.add(path.element());
    }
    return visits;
  }

  static Visit read(ByteReader in) {
    return new Visit(in.readString(), in.readString(), Task.read(in));
  }

  void write(ByteWriter out) {
    task.write(out.writeString(callerHost).writeString(callerService));
  }
}

package io.chainstitch.page;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Services;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.Comparator;

/**
 * What a host was asked to do.
 *
 * @param service empty if it has no other name than its host's
 */
record Task(String host, String service, String operation) implements Comparable<Task> {
  private static final Comparator<Task> ORDER =
      Comparator.comparing(Task::host).thenComparing(Task::service).thenComparing(Task::operation);

  static Task of(Hop hop) {
    String service = hop.hasDstService() || hop.hasDstPort() ? Services.callee(hop) : "";
    return new Task(Services.calleeHost(hop), service, hop.getOperation());
  }

  static Task read(ByteReader in) {
    return new Task(in.readString(), in.readString(), in.readString());
  }

  void write(ByteWriter out) {
    out.writeString(host).writeString(service).writeString(operation);
  }

  @Override
  public int compareTo(Task other) {
    return ORDER.compare(this, other);
  }
}

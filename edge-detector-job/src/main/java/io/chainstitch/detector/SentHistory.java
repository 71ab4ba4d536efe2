package io.chainstitch.detector;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.flink.SliceStore;
import io.chainstitch.time.Slices;
import java.util.Collection;
import java.util.Map;

/**
 * Sent calls that are sealed, but may be children of a call that is still in progress.
 *
 * <p>An entry is a host and the calls that it sent in the slice, so a long call at one host does
 * not make the others' calls be decoded. It needs no timers: a call in progress is in every seal of
 * its shard until it is due, and history is kept only as far back as those calls reach.
 */
final class SentHistory {
  private final SliceStore store;

  SentHistory(SliceStore store) {
    this.store = store;
  }

  /** Gives each host the calls that it sent since the reach of its due calls. */
  void recall(Map<String, HostSlice> hosts, long sliceMs) throws Exception {
    long reachMs = Long.MAX_VALUE;
    for (HostSlice host : hosts.values()) {
      reachMs = Math.min(reachMs, host.dueReachMs);
    }
    for (long pastMs = Slices.startOf(reachMs); pastMs <= sliceMs; pastMs += Slices.LENGTH_MS) {
      for (ByteReader run : store.read(pastMs)) {
        while (run.hasMore()) {
          HostSlice host = hosts.get(run.readString());
          ByteReader calls = run.readSection();
          if (host != null && host.dueReachMs < pastMs + Slices.LENGTH_MS) {
            host.sentEarlier.add(calls);
          }
        }
      }
    }
  }

  /** Adds what the calls in progress may need, and drops what only the due ones did. */
  void update(Collection<HostSlice> hosts, long sliceMs) throws Exception {
    long dueReachMs = Long.MAX_VALUE;
    long keepFromMs = sliceMs + Slices.LENGTH_MS;
    for (HostSlice host : hosts) {
      dueReachMs = Math.min(dueReachMs, host.dueReachMs);
      keepFromMs = Math.min(keepFromMs, Slices.startOf(host.inProgressReachMs));
      if (!host.inProgress.isEmpty()) {
        add(host, sliceMs);
      }
    }
    for (long pastMs = Slices.startOf(dueReachMs);
        pastMs < keepFromMs;
        pastMs += Slices.LENGTH_MS) {
      store.take(pastMs);
    }
  }

  private void add(HostSlice host, long sliceMs) throws Exception {
    ByteWriter calls = new ByteWriter();
    for (Call call : host.sent) {
      if (call.endMs() >= host.inProgressReachMs) {
        call.withoutTags().writeTo(calls);
      }
    }
    if (calls.size() > 0) {
      store.add(
          sliceMs,
          out ->
              out.writeBytes(host.key)
                  .writeVarLong(calls.size())
                  .writeRaw(calls.array(), 0, calls.size()));
    }
  }
}

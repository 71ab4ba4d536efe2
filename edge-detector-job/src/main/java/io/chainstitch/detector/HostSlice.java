package io.chainstitch.detector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Sweep;
import java.util.ArrayList;
import java.util.List;

/** One host's calls, while a slice is being sealed. Its sides depend on nothing else. */
final class HostSlice {
  final byte[] key;

  /** The calls that it sent and that ended in the part being sealed. */
  final List<Call> sent = new ArrayList<>();

  /** Runs of the calls that it sent before then, as far back as those in {@link #due} reach. */
  final List<ByteReader> sentEarlier = new ArrayList<>();

  /** The calls that it received: each is either due or in progress. */
  final List<Call> received = new ArrayList<>();

  final List<Call> due = new ArrayList<>();
  final List<Call> inProgress = new ArrayList<>();
  long dueReachMs = Long.MAX_VALUE;
  long inProgressReachMs = Long.MAX_VALUE;

  HostSlice(String address) {
    this.key = address.getBytes(UTF_8);
  }

  /** Sorts the calls and finds which are due before the limit. Returns the number of repeats. */
  int sortOut(Rule rule, long limitMs) {
    Sweep.sortDistinct(received);
    for (Call call : received) {
      if (rule.dueMs(call) < limitMs) {
        due.add(call);
        dueReachMs = Math.min(dueReachMs, rule.reachMs(call));
      } else {
        inProgress.add(call);
        inProgressReachMs = Math.min(inProgressReachMs, rule.reachMs(call));
      }
    }
    // A repeat is dropped at both of its hosts, and counted at this one.
    return Sweep.sortDistinct(sent);
  }

  int sides() {
    return sent.size() + due.size();
  }

  /** Every call that can be a child of one that is due, in list order. It uses up the runs. */
  List<Call> allSent() {
    if (sentEarlier.isEmpty()) {
      return sent;
    }
    List<Call> all = new ArrayList<>();
    for (ByteReader run : sentEarlier) {
      while (run.hasMore()) {
        Call call = Call.read(run);
        if (call.endMs() >= dueReachMs) {
          all.add(call);
        }
      }
    }
    all.addAll(sent);
    all.sort(Call.LIST_ORDER);
    return all;
  }
}

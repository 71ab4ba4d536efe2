package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import java.util.List;

/**
 * Gives each call the key under which the model learns about it: who is at the other end, which
 * operation it is, and whose clock timed it.
 *
 * <p>A key is only as narrow as is common at this host. Nothing could be learned of operations with
 * ids in them, or of clients that come once.
 */
final class Peers {
  private static final double COMMON = 6;
  private static final long ANY_CALLER = key(1, 0);

  private final Counts seen = new Counts();

  void name(List<Parent> parents, List<Child> children) {
    for (Parent parent : parents) {
      long caller = callerOf(parent.call);
      parent.caller = withDetails(caller, parent.call);
      seen.observe(parent.caller, 1);
      if (parent.caller != caller) {
        seen.observe(withDetails(ANY_CALLER, parent.call), 1);
      }
    }
    for (Child child : children) {
      long callee = calleeOf(child.call);
      child.callee = withDetails(callee, child.call);
      if (child.callee != callee) {
        seen.observe(child.callee, 1);
      }
    }
    for (Parent parent : parents) {
      if (!isCommon(parent.caller)) {
        long fromAnyone = withDetails(ANY_CALLER, parent.call);
        parent.caller = isCommon(fromAnyone) ? fromAnyone : ANY_CALLER;
      }
    }
    KeyIndex callees = new KeyIndex();
    for (Child child : children) {
      child.callee = isCommon(child.callee) ? child.callee : calleeOf(child.call);
      int number = callees.find(child.callee);
      child.calleeNumber = number == KeyIndex.ABSENT ? callees.add(child.callee) : number;
    }
  }

  void read(ByteReader in) {
    seen.read(in);
  }

  void write(ByteWriter out, double keep) {
    seen.write(out, keep);
  }

  private boolean isCommon(long key) {
    return seen.withTrial(key) >= COMMON;
  }

  /** The replicas of a service are one peer. */
  private static long callerOf(Call call) {
    String service = call.details().srcService();
    return key(1, (service.isEmpty() ? call.srcHost() : service).hashCode());
  }

  private static long calleeOf(Call call) {
    String service = call.details().dstService();
    return key(2, (service.isEmpty() ? call.dstHost() : service).hashCode());
  }

  private static long withDetails(long peer, Call call) {
    Details details = call.details();
    return details.operation().isEmpty() && details.seenAt().isEmpty()
        ? peer
        : key(key(peer, details.operation().hashCode()), details.seenAt().hashCode());
  }
}

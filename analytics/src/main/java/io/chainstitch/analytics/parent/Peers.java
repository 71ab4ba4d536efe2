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
      parent.kind = withDetails(caller, parent.call);
      seen.observe(parent.kind, 1);
      if (parent.kind != caller) {
        seen.observe(withDetails(withPort(ANY_CALLER, parent.call), parent.call), 1);
      }
    }
    for (Child child : children) {
      long callee = serviceOf(child.call);
      child.kind = withDetails(callee, child.call);
      if (child.kind != callee) {
        seen.observe(child.kind, 1);
      }
    }
    for (Parent parent : parents) {
      if (!isCommon(parent.kind)) {
        long anyone = withPort(ANY_CALLER, parent.call);
        long fromAnyone = withDetails(anyone, parent.call);
        parent.kind = isCommon(fromAnyone) ? fromAnyone : anyone;
      }
    }
    for (Child child : children) {
      child.kind = isCommon(child.kind) ? child.kind : serviceOf(child.call);
    }
    nameShapes(parents);
    nameShapes(children);
    KeyIndex callees = new KeyIndex();
    for (Child child : children) {
      int number = callees.find(child.kind);
      child.kindNumber = number == KeyIndex.ABSENT ? callees.add(child.kind) : number;
    }
  }

  /** A search that finds nothing takes another course, and its replies have no values. */
  private void nameShapes(List<? extends HostCall> calls) {
    for (HostCall call : calls) {
      call.operation = call.kind;
      Details details = call.call.details();
      if (details.hasClues()) {
        int shape =
            Math.min(1, details.clues().length) + 2 * Math.min(2, details.replyClues().length);
        call.kind = key(call.kind, shape);
        seen.observe(call.kind, 1);
      }
    }
    for (HostCall call : calls) {
      call.kind = call.kind == call.operation || isCommon(call.kind) ? call.kind : call.operation;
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
    return withPort(key(1, (service.isEmpty() ? call.srcHost() : service).hashCode()), call);
  }

  static long serviceOf(Call call) {
    String service = call.details().dstService();
    return withPort(key(2, (service.isEmpty() ? call.dstHost() : service).hashCode()), call);
  }

  /** One machine may serve several things. */
  private static long withPort(long peer, Call call) {
    int port = call.details().dstPort();
    return port == 0 ? peer : key(peer, port);
  }

  private static long withDetails(long peer, Call call) {
    Details details = call.details();
    return details.operation().isEmpty() && details.seenAt().isEmpty()
        ? peer
        : key(key(peer, details.operation().hashCode()), details.seenAt().hashCode());
  }
}

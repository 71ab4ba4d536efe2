package io.chainstitch.join;

import io.chainstitch.call.Addresses;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;

/** The one call that two records of it make. */
final class BothEnds {
  /** Marks the caller's value of a tag that the two ends disagree on. */
  private static final String CALLER_TAG_PREFIX = "caller.";

  private BothEnds() {}

  /**
   * Timed by the caller, with the callee's times beside. The callee knows best what was asked of
   * it, and the caller what came back.
   *
   * @param naming the one of the two that gives the id and the addresses
   */
  static Call merge(Call naming, Call caller, Call callee, Join.Output out) {
    return merge(naming, naming, caller, callee, out);
  }

  /** The same, with the address of each end as that end has it. */
  static Call acrossNat(Call caller, Call callee, Join.Output out) {
    return merge(caller, callee, caller, callee, out);
  }

  /**
   * Whether one record was delivered twice. Two ends may agree on everything but which they are.
   */
  static boolean isRepeat(Call a, Call b) {
    if (!a.equals(b)) {
      return false;
    }
    String end = a.details().seenAt();
    String otherEnd = b.details().seenAt();
    return end.isEmpty() || otherEnd.isEmpty() || end.equals(otherEnd);
  }

  private static Call merge(Call naming, Call served, Call caller, Call callee, Join.Output out) {
    Details sent = caller.details();
    Details received = callee.details();
    DetailsBuilder details =
        received.toBuilder()
            .addTags(sent, CALLER_TAG_PREFIX)
            .operation(either(received.operation(), sent.operation()))
            .status(either(sent.status(), received.status()))
            .srcService(either(sent.srcService(), received.srcService()))
            .dstService(either(received.dstService(), sent.dstService()))
            .protocol(either(received.protocol(), sent.protocol()))
            .dstPort(received.dstPort() != 0 ? received.dstPort() : sent.dstPort())
            .connection(either(sent.connection(), received.connection()))
            .wireId(sent.hasWireId() ? sent.wireId() : received.wireId())
            .cluesOfBothEnds(sent, received)
            .seenAt(Details.CALLER)
            .startUs(sent.startUs())
            .endUs(sent.endUs())
            .calleeStartUs(startUs(callee))
            .calleeEndUs(endUs(callee))
            .srcHost(hostIfNamed(naming.srcHost(), naming.srcIp()))
            .dstHost(hostIfNamed(served.dstHost(), served.dstIp()));
    if (sent.traceIdIsRequestId()) {
      // Such records are a proxy's, and one beside the callee knows only the name of its pod.
      details
          .requestId(sent.traceId())
          .dstService(either(sent.dstService(), received.dstService()));
    } else {
      details.traceId(sent.traceId());
    }
    if (sent.hasError() || received.hasError()) {
      details.error(sent.error() || received.error());
    }
    out.dropped(details.dropped());
    return between(naming.id(), naming.srcIp(), served.dstIp(), caller).withDetails(details);
  }

  /** A call with the times of another, and no details. */
  static Call between(String id, String srcIp, String dstIp, Call timed) {
    return Call.of(id, srcIp, dstIp, timed.startMs(), timed.latencyMs(), timed.endMs());
  }

  static long startUs(Call call) {
    return call.details().hasMicros() ? call.details().startUs() : call.startMs() * 1_000;
  }

  static long endUs(Call call) {
    return call.details().hasMicros() ? call.details().endUs() : call.endMs() * 1_000;
  }

  /** Only a host that the inventory gave is written down. */
  private static String hostIfNamed(String host, String address) {
    return host.equals(Addresses.canonical(address)) ? "" : host;
  }

  private static String either(String first, String second) {
    return first.isEmpty() ? second : first;
  }
}

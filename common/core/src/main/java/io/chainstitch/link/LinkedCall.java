package io.chainstitch.link;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.link.Side.Role;
import io.chainstitch.proto.Wire;
import java.util.Collections;
import java.util.List;

/** A result: the two sides of one call. */
public final class LinkedCall {
  private final Side sent;
  private final Side received;

  public LinkedCall(Side sent, Side received) {
    this.sent = sent;
    this.received = received;
  }

  /** The result for a side whose other half never came, flagged {@code INCOMPLETE}. */
  public static LinkedCall incomplete(Side only) {
    Role missing = only.role() == Role.SENT ? Role.RECEIVED : Role.SENT;
    Side unknown = Side.ofIds(missing, only.call(), Collections.emptyList(), 0, Flags.INCOMPLETE);
    return join(only, unknown);
  }

  /** Joins the two sides of one call, given in either order. */
  public static LinkedCall join(Side one, Side other) {
    return one.role() == Role.SENT ? new LinkedCall(one, other) : new LinkedCall(other, one);
  }

  /** The result that a message holds. */
  public static LinkedCall fromMessage(Wire.LinkedCall message) {
    return new LinkedCall(side(Role.SENT, message), side(Role.RECEIVED, message));
  }

  /** One side of a message. */
  public static Side side(Role role, Wire.LinkedCall message) {
    Call call =
        Call.of(
                message.getId(),
                message.getSrcIp(),
                message.getDstIp(),
                message.getStartAtMs(),
                message.getLatencyMsec(),
                message.getEndAtMs())
            .withDetails(Details.of(message));
    int flags = Flags.of(message.getFlagsList());
    return role == Role.SENT
        ? Side.ofIds(role, call, message.getParentsList(), message.getParentCount(), flags)
        : Side.ofIds(role, call, message.getChildrenList(), message.getChildCount(), flags);
  }

  public Call call() {
    return sent.call();
  }

  public Side sent() {
    return sent;
  }

  public Side received() {
    return received;
  }

  public List<String> parents() {
    return sent.ids();
  }

  public List<String> children() {
    return received.ids();
  }

  public int parentCount() {
    return sent.total();
  }

  public int childCount() {
    return received.total();
  }

  public List<Wire.Flag> flags() {
    return Flags.toList(sent.flags() | received.flags());
  }

  /** This result as a {@code chainstitch.v1.LinkedCall} message. */
  public byte[] toBytes() {
    int flags = sent.flags() | received.flags();
    Call call = call().withoutEvidence();
    ByteWriter out =
        new ByteWriter(
            call.sizeBytes()
                + sent.listBytes()
                + received.listBytes()
                + Side.countBytes(sent.total())
                + Side.countBytes(received.total())
                + Flags.sizeBytes(flags));
    call.writeTo(out);
    sent.writeListTo(out);
    received.writeListTo(out);
    Side.writeCount(Role.SENT, sent.total(), out);
    Side.writeCount(Role.RECEIVED, received.total(), out);
    Flags.write(flags, out);
    return out.toByteArray();
  }

  @Override
  public String toString() {
    return call() + " parents " + parents() + " children " + children() + " " + flags();
  }
}

package io.chainstitch.link;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.call.Call;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A call at one of its two hosts, with its edges there.
 *
 * <p>Like {@link Call} it stays in its protobuf form, here an {@code EdgeRecord}, so that a list
 * travels from the detector to the result without being decoded.
 */
public final class Side {
  /** Which end of the call a side is at. */
  public enum Role {
    /** At the caller. Its list holds the call's parents. */
    SENT(0x0A, 0x3A, 0x48),
    /** At the callee. Its list holds the call's children. It leaves the tags to the other side. */
    RECEIVED(0x12, 0x42, 0x50);

    final int recordTag;
    final int listTag;
    final int countTag;

    Role(int recordTag, int listTag, int countTag) {
      this.recordTag = recordTag;
      this.listTag = listTag;
      this.countTag = countTag;
    }

    public String host(Call call) {
      return this == SENT ? call.srcHost() : call.dstHost();
    }
  }

  private final Role role;
  private final Call call;
  private final byte[] bytes;
  private final int from;
  private final int to;
  private final int listFrom;
  private final int listTo;
  private final int total;
  private final int flags;

  private Side(Role role, Call call, byte[] bytes, int listFrom, int listTo, int total, int flags) {
    this.role = role;
    this.call = call;
    this.bytes = bytes;
    this.from = 0;
    this.to = bytes.length;
    this.listFrom = listFrom;
    this.listTo = listTo;
    this.total = total;
    this.flags = flags;
  }

  private Side(ByteReader in) {
    bytes = in.array();
    from = in.position();
    int tag = in.readByte();
    role = tag == Role.SENT.recordTag ? Role.SENT : Role.RECEIVED;
    ByteReader fields = in.readSection();
    to = in.position();
    call = Call.read(fields);
    listFrom = fields.position();
    fields.skipAll(role.listTag);
    listTo = fields.position();
    total = fields.skipIf(role.countTag) ? fields.readVarInt() : 0;
    flags = Flags.read(fields);
    if (tag != role.recordTag || fields.hasMore()) {
      throw new MalformedBytesException("it is not a side as the detector lays one out");
    }
  }

  /** A side that lists these calls, out of {@code total} that the rule links it to. */
  public static Side of(Role role, Call call, List<Call> listed, int total, boolean overlong) {
    int listBytes = 0;
    for (int i = 0; i < listed.size(); i++) {
      listBytes += listed.get(i).idFieldBytes();
    }
    int flags = (overlong ? Flags.OVERLONG : 0) | (listed.size() < total ? Flags.TRUNCATED : 0);
    Consumer<ByteWriter> list = out -> listed.forEach(other -> other.writeIdTo(out, role.listTag));
    return of(role, call, listBytes, list, total, flags);
  }

  /** A side with a list of so many bytes, which is written in place. */
  static Side of(
      Role role, Call whole, int listBytes, Consumer<ByteWriter> list, int total, int flags) {
    Call call = role == Role.SENT ? whole.asSent() : whole.asReceived();
    ByteWriter out = begin(role, call, listBytes, total, flags);
    list.accept(out);
    return end(role, call, out, listBytes, total, flags);
  }

  /** A side from a record that is valid but laid out otherwise, as JSON is. */
  static Side ofIds(Role role, Call call, List<String> ids, int total, int flags) {
    ByteWriter list = new ByteWriter();
    for (String id : ids) {
      list.writeByte(role.listTag).writeString(id);
    }
    ByteWriter out = begin(role, call, list.size(), total, flags);
    out.writeRaw(list.array(), 0, list.size());
    return end(role, call, out, list.size(), total, flags);
  }

  /** Reads what {@link #writeTo} wrote. The side keeps the reader's whole array alive. */
  public static Side read(ByteReader in) {
    return new Side(in);
  }

  /**
   * The side in a record of the edge topic, or null if it holds none in the detector's own layout.
   */
  public static @Nullable Side readIfLaidOut(byte[] record) {
    if (record.length == 0
        || (record[0] != Role.SENT.recordTag && record[0] != Role.RECEIVED.recordTag)) {
      return null;
    }
    try {
      Side side = read(new ByteReader(record));
      boolean isText =
          side.call.hasValidText() && ByteReader.areTextFields(record, side.listFrom, side.listTo);
      return side.to == record.length && isText ? side : null;
    } catch (MalformedBytesException e) {
      return null;
    }
  }

  public void writeTo(ByteWriter out) {
    out.writeRaw(bytes, from, to - from);
  }

  /** This side as a {@code chainstitch.v1.EdgeRecord}. The array must not be changed. */
  public byte[] toBytes() {
    return to - from == bytes.length ? bytes : Arrays.copyOfRange(bytes, from, to);
  }

  public Role role() {
    return role;
  }

  public Call call() {
    return call;
  }

  /** The host that this side is at. */
  public String host() {
    return role.host(call);
  }

  public int hostHash() {
    return role == Role.SENT ? call.srcHostHash() : call.dstHostHash();
  }

  /** The listed ids, decoded anew each time. */
  public List<String> ids() {
    List<String> ids = new ArrayList<>();
    ByteReader in = new ByteReader(bytes, listFrom, listTo);
    while (in.skipIf(role.listTag)) {
      ids.add(in.readString());
    }
    return ids;
  }

  /** A reader of the last ids of the list, at most so many, each after a tag of one byte. */
  public ByteReader lastIds(int most) {
    ByteReader in = new ByteReader(bytes, listFrom, listTo);
    if (total > most) {
      int listed = 0;
      for (ByteReader all = new ByteReader(bytes, listFrom, listTo); all.skipIf(role.listTag); ) {
        all.skipBytes();
        listed++;
      }
      for (; listed > most && in.skipIf(role.listTag); listed--) {
        in.skipBytes();
      }
    }
    return in;
  }

  /** The number of edges, also when the list was cut. */
  public int total() {
    return total;
  }

  public boolean isOverlong() {
    return (flags & Flags.OVERLONG) != 0;
  }

  public boolean isTruncated() {
    return (flags & Flags.TRUNCATED) != 0;
  }

  @Override
  public String toString() {
    return role + " " + call + " " + ids();
  }

  int flags() {
    return flags;
  }

  int listBytes() {
    return listTo - listFrom;
  }

  void writeListTo(ByteWriter out) {
    out.writeRaw(bytes, listFrom, listTo - listFrom);
  }

  static int countBytes(int total) {
    return total == 0 ? 0 : 1 + ByteWriter.varLongSize(total);
  }

  static void writeCount(Role role, int total, ByteWriter out) {
    if (total != 0) {
      out.writeByte(role.countTag).writeVarLong(total);
    }
  }

  private static ByteWriter begin(Role role, Call call, int listBytes, int total, int flags) {
    int size = call.sizeBytes() + listBytes + countBytes(total) + Flags.sizeBytes(flags);
    ByteWriter out = new ByteWriter(1 + ByteWriter.varLongSize(size) + size);
    call.writeTo(out.writeByte(role.recordTag).writeVarLong(size));
    return out;
  }

  private static Side end(
      Role role, Call call, ByteWriter out, int listBytes, int total, int flags) {
    int listTo = out.size();
    writeCount(role, total, out);
    Flags.write(flags, out);
    return new Side(role, call, out.toByteArray(), listTo - listBytes, listTo, total, flags);
  }
}

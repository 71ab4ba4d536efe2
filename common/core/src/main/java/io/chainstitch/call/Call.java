package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.bytes.Ranges;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * One synchronous request. Two calls are equal when all six fields are, and also the microsecond
 * times if both have them.
 *
 * <p>A call spends its life being copied: into a shuffle, a slice, a side, a result. So it stays in
 * its protobuf form, with all six fields written in order, and its text is decoded only on demand.
 * Its {@link Details} come before the id, which lets a stored call go without a length.
 */
public final class Call {
  /**
   * The order of every list: start time, then id. The rest only parts calls that share both, and
   * puts the repeat with the most details first, as the one to keep.
   */
  public static final Comparator<Call> LIST_ORDER = Call::compareInList;

  public static final Comparator<Call> END_ORDER =
      (a, b) -> a.endMs != b.endMs ? Long.compare(a.endMs, b.endMs) : compareInList(a, b);

  private static final int ID_TAG = 0x0A;
  private static final int SRC_TAG = 0x12;
  private static final int DST_TAG = 0x1A;
  private static final int START_TAG = 0x20;
  private static final int LATENCY_TAG = 0x28;
  private static final int END_TAG = 0x30;

  private final Details details;
  private final byte[] bytes;
  private final int from;
  private final int to;
  private final int idFrom;
  private final int idTo;
  private final long startMs;
  private final long latencyMs;
  private final long endMs;
  private int idJsonBytes;
  private @Nullable String id;
  private @Nullable String srcHost;
  private @Nullable String dstHost;

  private Call(ByteReader in) {
    details = Details.read(in);
    bytes = in.array();
    from = in.position();
    int idLength = field(in, ID_TAG).skipBytes();
    idTo = in.position();
    idFrom = idTo - idLength;
    field(in, SRC_TAG).skipBytes();
    field(in, DST_TAG).skipBytes();
    startMs = field(in, START_TAG).readVarLong();
    latencyMs = field(in, LATENCY_TAG).readVarLong();
    endMs = field(in, END_TAG).readVarLong();
    to = in.position();
  }

  /** Another's six fields, behind the details that the buffer holds. Nothing is parsed again. */
  private Call(Call other, Details written, ByteWriter out) {
    details = written;
    from = out.size();
    to = out.writeRaw(other.bytes, other.from, other.to - other.from).size();
    bytes = out.array();
    idFrom = from + other.idFrom - other.from;
    idTo = from + other.idTo - other.from;
    startMs = other.startMs;
    latencyMs = other.latencyMs;
    endMs = other.endMs;
  }

  /** A call of fields known to be good. Input goes through {@link CallValidator}. */
  public static Call of(String id, String srcIp, String dstIp, long startMs, long latencyMs) {
    return of(id, srcIp, dstIp, startMs, latencyMs, startMs + latencyMs);
  }

  public static Call of(
      String id, String srcIp, String dstIp, long startMs, long latencyMs, long endMs) {
    return of(
        id.getBytes(UTF_8),
        srcIp.getBytes(UTF_8),
        dstIp.getBytes(UTF_8),
        startMs,
        latencyMs,
        endMs);
  }

  static Call of(byte[] id, byte[] srcIp, byte[] dstIp, long startMs, long latencyMs, long endMs) {
    int size =
        fieldSize(id.length)
            + fieldSize(srcIp.length)
            + fieldSize(dstIp.length)
            + (1 + ByteWriter.varLongSize(startMs))
            + (1 + ByteWriter.varLongSize(latencyMs))
            + (1 + ByteWriter.varLongSize(endMs));
    ByteWriter out = new ByteWriter(size);
    out.writeByte(ID_TAG).writeBytes(id);
    out.writeByte(SRC_TAG).writeBytes(srcIp);
    out.writeByte(DST_TAG).writeBytes(dstIp);
    out.writeByte(START_TAG).writeVarLong(startMs);
    out.writeByte(LATENCY_TAG).writeVarLong(latencyMs);
    out.writeByte(END_TAG).writeVarLong(endMs);
    return read(new ByteReader(out.toByteArray()));
  }

  /** Reads what {@link #writeTo} wrote. The call keeps the reader's whole array alive. */
  public static Call read(ByteReader in) {
    return new Call(in);
  }

  /** Writes the protobuf fields. They delimit themselves, so calls can follow one another. */
  public void writeTo(ByteWriter out) {
    out.writeRaw(bytes, to - sizeBytes(), sizeBytes());
  }

  public Details details() {
    return details;
  }

  /** The same six fields with these details, in place of any that it had. */
  public Call withDetails(Details others) {
    return others.isEmpty() && details.isEmpty() ? this : behind(others, 0);
  }

  /** The same, with one copy fewer than if they were built first. */
  public Call withDetails(DetailsBuilder others) {
    ByteWriter out = new ByteWriter(others.sizeBytes() + to - from);
    return new Call(this, others.writeTo(out), out);
  }

  /** For wherever the call is only a parent or a child: tags can be most of its bytes. */
  public Call withoutTags() {
    return without(DetailFields.TAGS);
  }

  /** The call as its caller's side has it: with the clues that were taken there. */
  public Call asSent() {
    return without(DetailFields.WIRE_ID | DetailFields.CALLEE_CLUES);
  }

  /**
   * The call as its callee's side has it: with the clues that were taken there. Tags and the
   * connection travel once, on the other side.
   */
  public Call asReceived() {
    int unwanted = DetailFields.WIRE_ID | DetailFields.CALLEE_CLUES | DetailFields.ONLY_SENT;
    if (!details.has(DetailFields.CALLEE_CLUES)) {
      return without(unwanted);
    }
    return withDetails(details.without(unwanted).toBuilder().calleeCluesOf(details));
  }

  /** The call as users see it, with no wire id and no clues. */
  public Call withoutEvidence() {
    return without(DetailFields.EVIDENCE);
  }

  private Call without(int fields) {
    return details.has(fields) ? behind(details, fields) : this;
  }

  private Call behind(Details whole, int leftOut) {
    int unneeded = (leftOut & DetailFields.TAGS) == 0 ? 0 : whole.tagBytes();
    ByteWriter out = new ByteWriter(whole.sizeBytes() - unneeded + to - from);
    return new Call(this, whole.copyWithout(leftOut, out), out);
  }

  /** This call as a {@code chainstitch.v1.Call} message. The array must not be changed. */
  public byte[] toBytes() {
    return sizeBytes() == bytes.length ? bytes : Arrays.copyOfRange(bytes, to - sizeBytes(), to);
  }

  /** The bytes that {@link #writeTo} writes. */
  public int sizeBytes() {
    return details.sizeBytes() + to - from;
  }

  public String id() {
    if (id == null) {
      id = new String(bytes, idFrom, idTo - idFrom, UTF_8);
    }
    return id;
  }

  public byte[] idBytes() {
    return Arrays.copyOfRange(bytes, idFrom, idTo);
  }

  /** A hash of the id alone that is the same in every release: state is sharded by it. */
  public int idHash() {
    return idHash(bytes, idFrom, idTo);
  }

  /** The {@link #idHash} of a call with the id in these bytes. */
  public static int idHash(byte[] id, int from, int to) {
    int hash = 0;
    for (int at = from; at < to; at++) {
      hash = 31 * hash + id[at];
    }
    return hash;
  }

  public boolean hasId(byte[] id, int first, int last) {
    return ByteReader.compare(bytes, idFrom, idTo, id, first, last) == 0;
  }

  /** Writes the id as an element of a repeated protobuf field. */
  public void writeIdTo(ByteWriter out, int tag) {
    out.writeByte(tag).writeRaw(bytes, from + 1, idTo - from - 1);
  }

  /** The bytes that {@link #writeIdTo} writes. */
  public int idFieldBytes() {
    return idTo - from;
  }

  /** At most the bytes that the id takes in a JSON list, which is never less than in protobuf. */
  public int idJsonBytes() {
    if (idJsonBytes == 0) {
      idJsonBytes = measureIdAsJson();
    }
    return idJsonBytes;
  }

  private int measureIdAsJson() {
    int size = idTo - idFrom + "\"\",".length();
    for (int at = idFrom; at < idTo; at++) {
      int unit = bytes[at] & 0xFF;
      if (unit < 0x20 || unit == 0x7F) {
        size += 5;
      } else if (unit == 0xC2 && (bytes[at + 1] & 0xFF) < 0xA0) {
        size += 4;
      } else if (unit == '"' || unit == '\\') {
        size += 1;
      }
    }
    return size;
  }

  /** Whether all its text is UTF-8, for a call read from bytes that anyone may write. */
  public boolean hasValidText() {
    ByteReader in = new ByteReader(bytes, idTo, to);
    field(in, SRC_TAG).skipBytes();
    field(in, DST_TAG).skipBytes();
    return ByteReader.areTextFields(bytes, from, in.position()) && details.hasValidText();
  }

  /** The caller's address, spelled as it was sent. */
  public String srcIp() {
    return addressAt(idTo);
  }

  /** The callee's address, spelled as it was sent. */
  public String dstIp() {
    return addressAt(dstField());
  }

  /** The caller as matching knows it: by the inventory, or by its address in one spelling. */
  public String srcHost() {
    if (srcHost == null) {
      srcHost = details.srcHost().isEmpty() ? hostAt(idTo) : details.srcHost();
    }
    return srcHost;
  }

  /** The callee as matching knows it. */
  public String dstHost() {
    if (dstHost == null) {
      dstHost = details.dstHost().isEmpty() ? hostAt(dstField()) : details.dstHost();
    }
    return dstHost;
  }

  /** The hash of {@link #srcHost}, mostly without making that string. */
  public int srcHostHash() {
    return isDotted(idTo) ? textHash(idTo) : srcHost().hashCode();
  }

  public int dstHostHash() {
    int field = dstField();
    return isDotted(field) ? textHash(field) : dstHost().hashCode();
  }

  /**
   * True only if both hosts are in four dotted numbers, and are neither loopback nor 0.0.0.0. It
   * makes no strings.
   */
  public boolean isBetweenPlainAddresses() {
    return isDotted(idTo) && isDotted(dstField());
  }

  public long startMs() {
    return startMs;
  }

  public long latencyMs() {
    return latencyMs;
  }

  /** Within 1 ms of start plus latency, so a call of no length may end just before it starts. */
  public long endMs() {
    return endMs;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Call)) {
      return false;
    }
    Call that = (Call) other;
    return startMs == that.startMs
        && endMs == that.endMs
        && to - from == that.to - that.from
        && Ranges.same(bytes, from, that.bytes, that.from, to - from)
        && !details.timesDifferFrom(that.details);
  }

  @Override
  public int hashCode() {
    return 31 * idHash() + Long.hashCode(startMs * 31 + endMs);
  }

  @Override
  public String toString() {
    return id() + " " + srcIp() + "->" + dstIp() + " [" + startMs + ", " + endMs + "]";
  }

  private String hostAt(int field) {
    return HostNames.of(bytes, textFrom(field), textLength(field));
  }

  private String addressAt(int field) {
    return HostNames.asWritten(bytes, textFrom(field), textLength(field));
  }

  private boolean isDotted(int field) {
    return !details.namesHosts()
        && HostNames.isPlainIpv4(bytes, textFrom(field), textLength(field));
  }

  /** For ASCII, that of the string. */
  private int textHash(int field) {
    return idHash(bytes, textFrom(field), textFrom(field) + textLength(field));
  }

  private int dstField() {
    return textFrom(idTo) + textLength(idTo);
  }

  private int textFrom(int field) {
    int at = field + 1;
    while (bytes[at] < 0) {
      at++;
    }
    return at + 1;
  }

  private int textLength(int field) {
    return bytes[field + 1] >= 0
        ? bytes[field + 1]
        : new ByteReader(bytes, field + 1, to).readLength();
  }

  private static int compareInList(Call a, Call b) {
    if (a.startMs != b.startMs) {
      return Long.compare(a.startMs, b.startMs);
    }
    // UTF-8 sorts by code point.
    int byId = a.compareBytes(a.idFrom, a.idTo, b, b.idFrom, b.idTo);
    if (byId != 0) {
      return byId;
    }
    int byFields = a.compareBytes(a.idTo, a.to, b, b.idTo, b.to);
    return byFields != 0 ? byFields : a.details.compareInList(b.details);
  }

  private int compareBytes(int first, int last, Call that, int thatFirst, int thatLast) {
    return ByteReader.compare(bytes, first, last, that.bytes, thatFirst, thatLast);
  }

  static int fieldSize(int length) {
    return 1 + ByteWriter.varLongSize(length) + length;
  }

  private static ByteReader field(ByteReader in, int tag) {
    if (!in.skipIf(tag)) {
      throw new MalformedBytesException("field " + (tag >> 3) + " of a call is not in its place");
    }
    return in;
  }
}

package io.chainstitch.detector;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.flink.Parcel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * A hot host's slice on its way to a {@link HotLinkOperator}.
 *
 * <p>It goes in several parcels, since Flink copies a record many times and puts a large one on
 * disk. A parcel's key is the index of the subtask that it is for, and its time is the seal's
 * limit. It holds the sender's index, the host, and then calls.
 */
final class Handover {
  static final OutputTag<Parcel> HOT = new OutputTag<>("hot", Parcel.TYPE);

  private static final int SENT = 0;
  private static final int RECEIVED = 1;
  private static final int SENT_EARLIER = 2;
  private static final int END = 3;

  private static final int PARCEL_BYTES = 16_384;

  private final int to;
  private final long limitMs;
  private final Consumer<Parcel> out;
  private final ByteWriter bytes = new ByteWriter();
  private final int headBytes;

  private Handover(HostSlice host, int from, int to, long limitMs, Consumer<Parcel> out) {
    this.to = to;
    this.limitMs = limitMs;
    this.out = out;
    headBytes = bytes.writeVarLong(from).writeBytes(host.key).size();
  }

  /** The calls that were sent earlier go on undecoded: they can be twenty times the others. */
  static void send(HostSlice host, int from, int to, long limitMs, Consumer<Parcel> out) {
    Handover handover = new Handover(host, from, to, limitMs, out);
    handover.send(SENT, host.sent);
    handover.send(RECEIVED, host.received);
    for (ByteReader run : host.sentEarlier) {
      handover.bytes.writeRaw(run.array(), run.position(), run.remaining());
      handover.post(SENT_EARLIER);
    }
    handover.post(END);
  }

  private void send(int kind, List<Call> calls) {
    for (Call call : calls) {
      if (bytes.size() >= PARCEL_BYTES) {
        post(kind);
      }
      call.writeTo(bytes);
    }
    post(kind);
  }

  private void post(int kind) {
    out.accept(new Parcel(to, kind, limitMs, bytes.toByteArray()));
    bytes.truncate(headBytes);
  }

  /** Puts slices together again. Each sender's parcels come in order, but among those of others. */
  static final class Receiver {
    private final Map<Integer, HostSlice> begunBySender = new HashMap<>();

    /** Returns the slice once it is whole. */
    @Nullable HostSlice receive(Parcel parcel) {
      ByteReader in = parcel.contents();
      int sender = in.readVarInt();
      String address = in.readString();
      HostSlice host = begunBySender.computeIfAbsent(sender, first -> new HostSlice(address));
      if (parcel.kind() == END) {
        return begunBySender.remove(sender);
      } else if (parcel.kind() == SENT_EARLIER) {
        host.sentEarlier.add(in);
      } else {
        List<Call> calls = parcel.kind() == SENT ? host.sent : host.received;
        while (in.hasMore()) {
          calls.add(Call.read(in));
        }
      }
      return null;
    }

    boolean isEmpty() {
      return begunBySender.isEmpty();
    }
  }
}

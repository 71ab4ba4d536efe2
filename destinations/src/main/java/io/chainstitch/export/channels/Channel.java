package io.chainstitch.export.channels;

import com.google.common.collect.Sets;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.SuspectException;
import io.chainstitch.options.UsageException;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.time.Durations;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A destination of alerts. It sifts the turns into an outbox, and keeps its caller waiting until
 * that is empty, so a backlog stays in the topic and no offset passes a turn that is still to tell.
 */
public abstract class Channel implements Destination {
  private static final int VERSION = 1;

  protected final Context context;
  protected final Selection selection;

  /** In order. A subclass removes from its head what it has told. */
  protected final List<Alert> outbox = new ArrayList<>();

  private final Sieve sieve;

  /** A batch that fails comes again, and must not be sifted twice. */
  private final Set<Item> sifted = Sets.newIdentityHashSet();

  protected Channel(Context context, Selection selection) {
    this.context = context;
    this.selection = selection;
    sieve = new Sieve(selection, outbox::add);
  }

  /** Tells what is in the outbox. */
  protected abstract void drain() throws IOException;

  protected abstract void writeOwn(ByteWriter out);

  protected abstract void readOwn(ByteReader in);

  /** Takes up the saved state. A factory calls it, once the subclass has its fields. */
  public final Channel restored() {
    ByteReader in = new ByteReader(context.saved());
    if (in.hasMore()) {
      if (in.readByte() != VERSION) {
        throw new UsageException(
            "a later release saved this channel's state; restore it with that");
      }
      sieve.readFrom(in);
      readTurns(in, outbox::add);
      readOwn(in);
    }
    return this;
  }

  @Override
  public final void send(Feed feed, List<Item> items) throws IOException {
    for (Item item : items) {
      if (sifted.add(item)) {
        sieve.offer((Alert) item.message(), item.writtenAtMs(), context.nowMs());
      }
    }
    try {
      drain();
    } catch (RefusedException | SuspectException e) {
      // A channel finds the turn at fault itself. To halve or repeat this batch would page twice.
      throw new IOException(e.getMessage(), e);
    }
    sifted.clear();
  }

  @Override
  public void tick(boolean caughtUp) throws IOException {
    if (caughtUp && sieve.hasReplayEnded(context.nowMs())) {
      release();
    }
    drain();
  }

  @Override
  public void finish() throws IOException {
    release();
    drain();
  }

  @Override
  public final byte[] save() {
    ByteWriter out = new ByteWriter().writeByte(VERSION);
    sieve.writeTo(out);
    writeTurns(outbox, out);
    writeOwn(out);
    return out.toByteArray();
  }

  public static void writeTurns(Collection<Alert> turns, ByteWriter out) {
    out.writeVarLong(turns.size());
    turns.forEach(turn -> out.writeBytes(turn.toByteArray()));
  }

  public static void readTurns(ByteReader in, Consumer<Alert> each) {
    for (int left = in.readVarInt(); left > 0; left--) {
      each.accept(in.readMessage(Alert.parser()));
    }
  }

  private void release() {
    long ended = sieve.release();
    if (ended > 0) {
      context.warn(
          "alerts not sent, since they ended over "
              + Durations.format(selection.maxAgeMs())
              + " ago: "
              + ended
              + "; to send those too, end the URL with #max-age=off");
    }
  }
}

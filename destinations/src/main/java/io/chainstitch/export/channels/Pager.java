package io.chainstitch.export.channels;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.SuspectException;
import io.chainstitch.http.SuspectException.Suspect;
import io.chainstitch.http.Target;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** A channel that people read: a notice for each turn while the rate allows, and else digests. */
public final class Pager extends Channel {
  private static final int MOST_SINGLES = 10;
  private static final int PLAIN_RETRIES = 2;

  private final Limits limits;
  private final Messenger messenger;
  private final Notices notices;

  /**
   * For the head of the outbox. They stay as they are through a failure, and so keep their keys.
   */
  private final Deque<Notice> worded = new ArrayDeque<>();

  /** When the whole burst will be free again. */
  private long restedAtMs;

  private int suspicions;

  private Pager(Context context, Selection selection, Limits limits, Messenger.Factory factory) {
    super(context, selection);
    this.limits = limits;
    notices = new Notices(context.pipeline(), limits.maxBytes);
    messenger = factory.create(context, notices);
  }

  /** Takes the channel's defaults for its rate and for the length of a text. */
  public static Factory setUp(Target target, int perMinute, int bytes, Messenger.Factory factory) {
    Selection selection = new Selection(target);
    Limits limits = new Limits(target, perMinute, bytes);
    return context -> new Pager(context, selection, limits, factory).restored();
  }

  @Override
  public void check() throws IOException {
    messenger.check();
  }

  @Override
  public void tick(boolean caughtUp) throws IOException {
    super.tick(caughtUp);
    messenger.catchUp();
  }

  @Override
  public void finish() throws IOException {
    super.finish();
    messenger.catchUp();
  }

  @Override
  public void close() {
    messenger.close();
  }

  @Override
  protected void drain() throws IOException {
    while (!outbox.isEmpty()) {
      if (worded.isEmpty()) {
        word();
      }
      Notice notice = worded.getFirst();
      tell(notice);
      suspicions = 0;
      outbox.subList(0, worded.removeFirst().turns().size()).clear();
    }
  }

  @Override
  protected void writeOwn(ByteWriter out) {
    messenger.writeTo(out.writeVarLong(restedAtMs));
  }

  @Override
  protected void readOwn(ByteReader in) {
    restedAtMs = in.readVarLong();
    messenger.readFrom(in);
  }

  private void word() {
    long free = limits.burst - (busyMs() + limits.intervalMs - 1) / limits.intervalMs;
    if (outbox.size() <= Math.max(1, Math.min(free, MOST_SINGLES))) {
      outbox.forEach(turn -> worded.add(notices.single(turn)));
    } else {
      worded.addAll(notices.digests(outbox, limits.maxDigests));
    }
  }

  /**
   * A text is at fault only if the server takes a notice with no names, from which people also hear
   * that something has happened.
   */
  private void tell(Notice notice) throws IOException {
    try {
      deliver(notice);
    } catch (RefusedException | SuspectException e) {
      if (e instanceof SuspectException
          && (((SuspectException) e).suspect != Suspect.CONTENT || suspicions++ < PLAIN_RETRIES)) {
        throw e;
      }
      deliver(notices.counts(notice.turns()));
      try {
        // The server may have recovered just then.
        deliver(notice);
      } catch (RefusedException | SuspectException again) {
        notice.turns().forEach(turn -> context.refuse(turn, String.valueOf(again.getMessage())));
      }
    }
  }

  /** An attempt that fails counts too, since the server may have counted it. */
  private void deliver(Notice notice) throws IOException {
    long waitMs = busyMs() - (limits.burst - 1) * limits.intervalMs;
    if (waitMs > 0) {
      try {
        context.sleep(waitMs);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted");
      }
    }
    restedAtMs = context.nowMs() + busyMs() + limits.intervalMs;
    messenger.deliver(notice);
  }

  /** Bounded, so that a clock that was set back silences nothing. */
  private long busyMs() {
    return Math.max(0, Math.min(restedAtMs - context.nowMs(), limits.burst * limits.intervalMs));
  }
}

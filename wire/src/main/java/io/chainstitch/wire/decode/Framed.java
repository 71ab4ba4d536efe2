package io.chainstitch.wire.decode;

import org.jspecify.annotations.Nullable;

/** A decoder for messages that state their size. Only the start of a long one is buffered. */
public abstract class Framed implements Decoder {
  /** From {@link #size}: the header has not all come. */
  protected static final long MORE = 0;

  /** From {@link #size}: this is no header. */
  protected static final long INVALID = -1;

  protected final Conversation conversation;

  private final int keptBytes;
  private final Bytes message = new Bytes();
  private @Nullable Exchange endsWithRequest;
  private @Nullable Exchange endsWithReply;

  /** So many bytes of each message are looked at. */
  protected Framed(Conversation conversation, int keptBytes) {
    this.conversation = conversation;
    this.keptBytes = keptBytes;
  }

  /** The size of the next message with its header, {@link #MORE} or {@link #INVALID}. */
  protected abstract long size(Flow in);

  /**
   * Takes a message from its header on, or its start if it is long or a gap follows. The flow is at
   * its first byte, for {@link Conversation#begin}, and must stay there.
   *
   * @return the exchange that ends with this message's last byte, as a one-way call does, or null
   */
  protected abstract @Nullable Exchange request(Bytes message, Flow in);

  /** The same for the server's. It returns the exchange whose reply this message completes. */
  protected abstract @Nullable Exchange reply(Bytes message, Flow in);

  /** How many bytes of the next message are looked at, whose header has come. */
  protected int keptBytes(Flow in) {
    return keptBytes;
  }

  @Override
  public void request(Flow in) {
    endsWithRequest = read(in, endsWithRequest);
  }

  @Override
  public void reply(Flow in) {
    endsWithReply = read(in, endsWithReply);
  }

  /** A protocol whose header is easily mistaken asks for more. */
  @Override
  public boolean resumes(Flow in) {
    return size(in) > 0;
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    if (in.isFromClient()) {
      endsWithRequest = null;
    } else {
      endsWithReply = null;
    }
  }

  private @Nullable Exchange read(Flow in, @Nullable Exchange unfinished) {
    Exchange ending = unfinished;
    while (!in.isSkipping()) {
      if (ending != null) {
        ending.end(in.readUs());
      }
      long size = in.isEmpty() || conversation.isHandedOver() ? MORE : size(in);
      if (size < 0) {
        conversation.losePlace(in);
      }
      long kept = size <= 0 ? 0 : Math.min(size, keptBytes(in));
      if (size <= 0 || (in.size() < kept && !in.endsAtGap())) {
        return null;
      }
      message.wrap(in, 0, kept);
      ending = in.isFromClient() ? request(message, in) : reply(message, in);
      message.forget();
      if (in.isLost) {
        return null;
      }
      if (ending != null && !in.isFromClient()) {
        ending.replied();
      }
      in.skip(size);
    }
    return ending;
  }
}

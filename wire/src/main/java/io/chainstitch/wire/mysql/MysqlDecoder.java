package io.chainstitch.wire.mysql;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.support.Compression;
import org.jspecify.annotations.Nullable;

/** One connection to MySQL, whose first command shows whether it is compressed. */
final class MysqlDecoder implements Decoder {
  private static final int KEPT_BYTES = Flow.MAX_UNREAD_BYTES / 2;
  private static final byte[] FILLER = new byte[1 << 12];

  private final Conversation conversation;
  private final Commands commands;
  private boolean isSettled;
  private @Nullable Unpacked requests;
  private @Nullable Unpacked replies;

  MysqlDecoder(Conversation conversation) {
    this.conversation = conversation;
    commands = new Commands(conversation);
  }

  @Override
  public void request(Flow in) {
    if (!isSettled && !commands.isLoggingIn()) {
      if (in.size() <= Mysql.HEADER_BYTES || mayStartFrame(in)) {
        return;
      }
      isSettled = in.u8(3) == 0;
      if (Frames.isFrame(in)) {
        // The capture may have begun after a frame's header, whose content then passed for plain.
        for (Exchange open = conversation.oldest(); open != null; open = conversation.oldest()) {
          open.lose();
        }
        commands.ignoreSequence();
        requests = new Unpacked();
        replies = new Unpacked();
      }
    }
    if (requests == null) {
      commands.request(in);
    } else {
      requests.read(in);
    }
  }

  @Override
  public void reply(Flow in) {
    if (!isSettled && commands.awaitsFirstCommand()) {
      // It answers a command that was missed, and may be in frames.
      in.skip(in.size());
    } else if (replies == null) {
      commands.reply(in);
    } else {
      replies.read(in);
    }
  }

  @Override
  public boolean resumes(Flow in) {
    if (in.isFromClient() && Frames.isLoneHeader(in)) {
      return true;
    } else if (in.isFromClient() && (requests != null || !isSettled) && Frames.isFrame(in)) {
      return Commands.startsCommand(Frames.start(in), in.startsTurn());
    } else if (in.isFromClient()) {
      return requests == null && commands.resumes(in);
    }
    return replies == null ? commands.resumes(in) : in.startsTurn() && in.u8(3) == 1;
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    commands.lostPlace(in, missingBytes);
    isSettled &= requests != null || !in.isFromClient();
    if (requests != null && in.isFromClient()) {
      requests = new Unpacked();
    } else if (replies != null) {
      replies = new Unpacked();
    }
  }

  @Override
  public int heldBytes() {
    return commands.heldBytes()
        + (requests == null ? 0 : requests.packets.size())
        + (replies == null ? 0 : replies.packets.size());
  }

  /** Too little has come to tell a frame from a packet. */
  private static boolean mayStartFrame(Flow in) {
    return in.size() < Math.min(Frames.HEADER_BYTES + 5, Mysql.HEADER_BYTES + in.u24le(0))
        || (in.size() < Frames.HEADER_BYTES + 5 && in.u8(Mysql.HEADER_BYTES) == 0);
  }

  /** The packets of one direction, out of their frames. */
  private final class Unpacked {
    final Flow packets = new Flow();
    private long offered;

    void read(Flow in) {
      while (offered == 0 && !in.isFromClient() && !in.isEmpty() && !in.startsTurn()) {
        in.skip(1);
      }
      while (in.size() >= Frames.HEADER_BYTES) {
        int size = Frames.size(in);
        if (in.size() < Math.min(size, KEPT_BYTES)) {
          return;
        }
        int unread = Frames.unpackedSize(in) == 0 ? in.u24le(0) : Frames.unpackedSize(in);
        Bytes content = Frames.content(in, Compression.MAX_BYTES);
        // A request has the time of its frame's first byte, and a reply that of the last.
        int before = in.isFromClient() ? 0 : Math.min(size, in.size()) - 1;
        in.skip(before);
        offer(content.array(), content.from(), content.to(), in);
        unread -= content.size();
        // What was not unpacked costs nothing while it lies within one long packet.
        while (unread > 0 && packets.isSkipping()) {
          int count = (int) Math.min(Math.min(unread, FILLER.length), packets.position() - offered);
          offer(FILLER, 0, count, in);
          unread -= count;
        }
        if (commands.takeConfusion() || unread > 0) {
          conversation.losePlace(in);
          return;
        }
        in.skip(size - before);
      }
    }

    private void offer(byte[] bytes, int from, int to, Flow in) {
      packets.append(bytes, from, to, in);
      offered += to - from;
      if (in.isFromClient()) {
        commands.request(packets);
      } else {
        commands.reply(packets);
      }
    }
  }
}

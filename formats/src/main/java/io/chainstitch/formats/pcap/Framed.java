package io.chainstitch.formats.pcap;

/** A protocol whose messages start with a header that holds their size and their number. */
abstract class Framed extends Dialog {
  private static final int KEPT_BYTES = 256;

  private final int headerBytes;
  private Direction requests = new Direction();
  private Direction replies = new Direction();

  Framed(Listener listener, int headerBytes) {
    super(listener);
    this.headerBytes = headerBytes;
  }

  /** The size of the message with this header, or -1 if it is no header. */
  abstract long size(String header);

  /** Takes the start of a message when its last packet has come. */
  abstract void request(String start, Dissection packet, long beganUs);

  abstract void reply(String start, long endUs);

  @Override
  final void request(Dissection packet, long beganUs) {
    read(packet, requests);
  }

  @Override
  final void reply(Dissection packet) {
    read(packet, replies);
  }

  @Override
  final void gap() {
    requests = new Direction();
    replies = new Direction();
    loseAll();
  }

  /** Where it has lost its place, it tries again at the start of each packet. */
  private void read(Dissection packet, Direction direction) {
    StringBuilder start = direction.start;
    String data = packet.payload();
    for (int at = 0; at < data.length(); ) {
      direction.beganUs = start.length() == 0 ? packet.timeUs : direction.beganUs;
      boolean isInHeader = start.length() < headerBytes;
      long wanted = isInHeader ? headerBytes - start.length() : direction.bytesLeft;
      int count = (int) Math.min(wanted, data.length() - at);
      start.append(data, at, at + Math.min(count, KEPT_BYTES - start.length()));
      at += count;
      if (start.length() < headerBytes) {
        return;
      }
      direction.bytesLeft = isInHeader ? size(start.toString()) - headerBytes : wanted - count;
      if (direction.bytesLeft < 0) {
        start.setLength(0);
        return;
      }
      if (direction.bytesLeft == 0) {
        if (direction == requests) {
          request(start.toString(), packet, direction.beganUs);
        } else {
          reply(start.toString(), packet.timeUs);
        }
        start.setLength(0);
      }
    }
  }

  private static final class Direction {
    final StringBuilder start = new StringBuilder();
    long bytesLeft;
    long beganUs;
  }
}

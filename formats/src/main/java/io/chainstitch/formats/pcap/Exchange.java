package io.chainstitch.formats.pcap;

/** A request, and what has come of it so far. */
final class Exchange {
  static final String NO_REPLY = "no reply";

  /** The start and the port of the client, by which it can be found in the capture. */
  final String id;

  final String client;
  final String server;
  final long frame;
  final long startUs;
  String operation = "";
  String traceId = "";
  String status = "";
  boolean failed;

  /** When the latest part of the reply came; 0 until one has. */
  long repliedUs;

  Exchange(Dissection request, long startUs, String idEnding) {
    this.startUs = startUs;
    id = startUs + "-" + request.last(TsharkField.SRC_PORT) + idEnding;
    client = request.source();
    server = request.destination();
    frame = request.number(TsharkField.FRAME);
  }

  void setStatus(String status, boolean failed) {
    this.status = status;
    this.failed = failed;
  }
}

package io.chainstitch.wire.decode;

import io.chainstitch.call.Values;
import org.jspecify.annotations.Nullable;

/** A request, and what has come of it. Only the first of end, lose and discard counts. */
public final class Exchange {
  /** The status of a success, where a protocol has no code of its own. */
  public static final String OK = "OK";

  static final String NO_REPLY = "no reply";
  static final String CUT_SHORT = "cut short";
  static final long NO_KEY = Long.MIN_VALUE;

  final int sequence;
  @Nullable Exchange older;
  @Nullable Exchange newer;
  long key = NO_KEY;
  long number;
  long endUs;
  boolean isNumbered;
  boolean isOpen = true;
  boolean isReplied;
  boolean mayLackReply;

  private final Conversation conversation;
  private final long startUs;
  private final int acknowledged;
  private final Values requestValues;
  private final Values replyValues;
  private String protocol;
  private String operation = "";
  private String status = "";
  private boolean failed;
  private boolean isSealed;
  private String traceId = "";
  private String requestId = "";
  private String serverName = "";
  private @Nullable Object attachment;

  Exchange(Conversation conversation, long startUs, int sequence, int acknowledged) {
    this.conversation = conversation;
    this.startUs = startUs;
    this.sequence = sequence;
    this.acknowledged = acknowledged;
    protocol = conversation.protocol;
    boolean wantsValues = conversation.listener.wantsValues();
    requestValues = wantsValues ? new Values() : Values.UNWANTED;
    replyValues = wantsValues ? new Values() : Values.UNWANTED;
  }

  /** With no literal, key or other value in it. An HTTP path is made plain later. */
  public Exchange operation(String name) {
    operation = isSealed ? operation : name;
    return this;
  }

  public Exchange status(String code, boolean isFailure) {
    if (!isSealed) {
      status = code;
      failed = isFailure;
    }
    return this;
  }

  /** In place of the {@link Protocol#name}. */
  public Exchange protocol(String name) {
    protocol = name;
    return this;
  }

  /** The name by which the client asked for the server. */
  public Exchange serverName(String name) {
    serverName = name;
    return this;
  }

  /**
   * Takes a header, an attachment or the like of the request, and keeps the id if it is one of
   * tracing's or a request id.
   *
   * @return whether it was
   */
  public boolean header(Bytes name, Bytes value) {
    if (isSealed) {
      return false;
    } else if (name.isIgnoringCase("x-request-id")) {
      requestId = value.text(0, TraceHeaders.MAX_CHARS);
      return true;
    }
    String id = TraceHeaders.traceId(name, value);
    // W3C's header wins over the older ones.
    if (id != null && !id.isEmpty() && (traceId.isEmpty() || name.isIgnoringCase("traceparent"))) {
      traceId = id;
    }
    return id != null;
  }

  /** Whatever the decoder must remember until the reply. */
  public Exchange attach(@Nullable Object state) {
    attachment = state;
    return this;
  }

  public @Nullable Object attachment() {
    return attachment;
  }

  /** What is added once the call has been given out is dropped. */
  public Values requestValues() {
    return isSealed ? Values.UNWANTED : requestValues;
  }

  public Values replyValues() {
    return isSealed ? Values.UNWANTED : replyValues;
  }

  /** Part of the reply has come. If the connection now closes, the call was cut short. */
  public Exchange replied() {
    isReplied = true;
    return this;
  }

  /** Makes it a call. The time is usually {@link Flow#readUs}. */
  public void end(long timeUs) {
    if (close()) {
      // Packets from several queues of a card can be stamped a little out of order.
      endUs = Math.max(timeUs, startUs);
      conversation.ended(this);
    }
  }

  /** Leaves it out and counts it, because the capture does not show how it ended. */
  public void lose() {
    if (close()) {
      conversation.listener.lost(this);
    }
  }

  /** Drops it with no word, because it is no call. */
  public void discard() {
    if (close()) {
      conversation.discarded(this);
    }
  }

  /**
   * Another thread is about to read it. The rest of an upload may still come, and changes nothing.
   */
  public void seal() {
    isSealed = true;
  }

  public void copyValuesTo(Values request, Values reply) {
    request.addAll(requestValues);
    reply.addAll(replyValues);
  }

  public boolean isReplied() {
    return isReplied;
  }

  /** The open exchange that was begun next. */
  public @Nullable Exchange newer() {
    return newer;
  }

  public long startUs() {
    return startUs;
  }

  public long endUs() {
    return endUs;
  }

  public String protocol() {
    return protocol;
  }

  public String operation() {
    return operation;
  }

  /** Empty if the outcome is unknown. */
  public String status() {
    return status;
  }

  public boolean failed() {
    return failed;
  }

  public String traceId() {
    return traceId;
  }

  public String requestId() {
    return requestId;
  }

  public String serverName() {
    return serverName;
  }

  /** Its start, the client's port, and the request's number or its place in a shared packet. */
  public String id(int clientPort) {
    StringBuilder id = new StringBuilder(32).append(startUs).append('-').append(clientPort);
    return (isNumbered || number > 0 ? id.append('-').append(number) : id).toString();
  }

  /** TCP's two numbers at the request's first byte, which no translation of addresses changes. */
  public long place() {
    return (long) sequence << Integer.SIZE | Integer.toUnsignedLong(acknowledged);
  }

  /** The same wherever the request is seen, and never zero. */
  public long wireId() {
    return place() == 0 ? 1 : place();
  }

  private boolean close() {
    if (!isOpen) {
      return false;
    }
    isOpen = false;
    conversation.remove(this);
    return true;
  }
}

package io.chainstitch.analytics.figures;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.AlertWire.AlertOrBuilder;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a figure or an alert is about: a host, a link, a service, an operation, or the input. */
public final class Subject implements Comparable<Subject> {
  /** Late calls, rejects and a stop of all calls, which belong to no host. */
  public static final Subject INPUT = new Subject("", "", "", "");

  /** The kind of a reading of a host or a link whose callee is {@code ADDRESS:PORT}. */
  public static final String BY_PORT = "port";

  /** Stands for all the operations past the limit of one service. */
  static final String OTHER_OPERATIONS = "(other)";

  // No call has an empty address or name, so an empty one stands for none.
  private final String src;
  private final String dst;
  private final String service;
  private final String operation;

  private Subject(String src, String dst, String service, String operation) {
    this.src = src;
    this.dst = dst;
    this.service = service;
    this.operation = operation;
  }

  public static Subject host(String address) {
    return new Subject("", address, "", "");
  }

  public static Subject link(String src, String dst) {
    return new Subject(src, dst, "", "");
  }

  public static Subject ofService(String service) {
    return new Subject("", "", service, "");
  }

  public static Subject ofOperation(String service, String operation) {
    return new Subject("", "", service, operation);
  }

  /** The subject of any figure but a top table. */
  public static Subject of(Figure figure) {
    return new Subject(
        figure.getSrcIp(), figure.getDstIp(), figure.getService(), figure.getOperation());
  }

  public static Subject of(AlertOrBuilder alert) {
    return new Subject(
        alert.getSrcIp(), alert.getDstIp(), alert.getService(), alert.getOperation());
  }

  public static Subject read(ByteReader in) {
    String first = in.readString();
    String dst = in.readString();
    return !first.isEmpty() && dst.isEmpty()
        ? ofOperation(first, in.readString())
        : link(first, dst);
  }

  /** A service is written as a link with no callee, so addresses keep their first stored form. */
  public void writeTo(ByteWriter out) {
    if (service.isEmpty()) {
      out.writeString(src).writeString(dst);
    } else {
      out.writeString(service).writeString("").writeString(operation);
    }
  }

  /** A link's caller; otherwise empty. */
  public String src() {
    return src;
  }

  /** A host's address or a link's callee; otherwise empty. */
  public String dst() {
    return dst;
  }

  /** The name of a service, or of an operation's service; otherwise empty. */
  public String service() {
    return service;
  }

  public String operation() {
    return operation;
  }

  public boolean isLink() {
    return !src.isEmpty();
  }

  public boolean isHost() {
    return src.isEmpty() && !dst.isEmpty();
  }

  public boolean isService() {
    return !service.isEmpty() && operation.isEmpty();
  }

  public boolean isOperation() {
    return !operation.isEmpty();
  }

  /** The {@code kind} of its messages. */
  public String kind() {
    if (!service.isEmpty()) {
      return isOperation() ? "operation" : "service";
    }
    return isLink() ? "link" : isHost() ? "host" : "input";
  }

  /**
   * The same for both directions of a link, for a service and its operations, and in every release:
   * state is stored under it.
   */
  public int shard() {
    int hash = src.hashCode() + dst.hashCode() + service.hashCode();
    return (hash * 0x9E3779B9) >>> (Integer.SIZE - Slot.SHARD_BITS);
  }

  /** Sets the kind and the names. */
  public Alert.Builder describeIn(Alert.Builder alert) {
    setIfAny(src, alert::setSrcIp);
    setIfAny(dst, alert::setDstIp);
    setIfAny(service, alert::setService);
    setIfAny(operation, alert::setOperation);
    return alert.setKind(kind());
  }

  Figure.Builder newFigure(Window window) {
    Figure.Builder figure = window.newFigure(kind());
    setIfAny(src, figure::setSrcIp);
    setIfAny(dst, figure::setDstIp);
    setIfAny(service, figure::setService);
    setIfAny(operation, figure::setOperation);
    return figure;
  }

  private static void setIfAny(String text, Consumer<String> setter) {
    if (!text.isEmpty()) {
      setter.accept(text);
    }
  }

  @Override
  public int compareTo(Subject other) {
    int order = service.compareTo(other.service);
    order = order != 0 ? order : operation.compareTo(other.operation);
    order = order != 0 ? order : src.compareTo(other.src);
    return order != 0 ? order : dst.compareTo(other.dst);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Subject)) {
      return false;
    }
    Subject that = (Subject) other;
    return src.equals(that.src)
        && dst.equals(that.dst)
        && service.equals(that.service)
        && operation.equals(that.operation);
  }

  @Override
  public int hashCode() {
    // Addresses differ in their last digits, so with the usual 31 many links would collide.
    return (src.hashCode() + operation.hashCode()) * 0x9E3779B9
        + dst.hashCode()
        + service.hashCode();
  }

  @Override
  public String toString() {
    if (!service.isEmpty()) {
      return isOperation() ? service + ": " + operation : "service " + service;
    }
    return isLink() ? src + " -> " + dst : isHost() ? dst : "input";
  }
}

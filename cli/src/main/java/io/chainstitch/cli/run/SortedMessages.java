package io.chainstitch.cli.run;

import com.google.common.collect.Iterators;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.Parser;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.json.WireJson;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The one order of each kind of message, whichever engine gave them and however it was sharded: by
 * a time, a name, and then the rest. Only messages that share the first two are decoded again.
 */
final class SortedMessages<M extends Message> implements Iterable<M>, AutoCloseable {
  private final Descriptor type;
  private final Parser<M> parser;
  private final ToLongFunction<M> time;
  private final Function<M, String> name;
  private final ExternalSort<Stored> sort;

  private SortedMessages(
      Descriptor type,
      Parser<M> parser,
      ToLongFunction<M> time,
      Function<M, String> name,
      Comparator<M> rest) {
    this.type = type;
    this.parser = parser;
    this.time = time;
    this.name = name;
    sort =
        new ExternalSort<>(
            stored -> stored.timeMs,
            Comparator.<Stored, String>comparing(stored -> stored.name)
                .thenComparing(Stored::message, rest)
                .thenComparing(stored -> stored.bytes, Arrays::compareUnsigned),
            (stored, out) ->
                out.writeVarLong(stored.timeMs).writeString(stored.name).writeBytes(stored.bytes),
            in -> new Stored(in.readVarLong(), in.readString(), in.readBytes()));
  }

  static SortedMessages<Chain> ofChains() {
    return new SortedMessages<>(
        Chain.getDescriptor(),
        Chain.parser(),
        Chain::getStartAtMs,
        Chain::getRootId,
        Comparator.comparingLong(Chain::getTotalMs).thenComparingInt(Chain::getPart));
  }

  static SortedMessages<Figure> ofFigures() {
    return new SortedMessages<>(
        Figure.getDescriptor(),
        Figure.parser(),
        Figure::getWindowEndMs,
        Figure::getKind,
        Comparator.comparing(Figure::getBy)
            .thenComparing(Figure::getHost)
            .thenComparing(Figure::getSrcIp)
            .thenComparing(Figure::getDstIp)
            .thenComparing(Figure::getService)
            .thenComparing(Figure::getOperation));
  }

  static SortedMessages<Alert> ofAlerts() {
    return new SortedMessages<>(
        Alert.getDescriptor(),
        Alert.parser(),
        Alert::getWindowEndMs,
        Alert::getRule,
        Comparator.comparing(Alert::getSrcIp)
            .thenComparing(Alert::getDstIp)
            .thenComparing(Alert::getService)
            .thenComparing(Alert::getOperation));
  }

  /** Reads a message that this process, or one of its jobs, has written. */
  static <M> M parse(Parser<M> parser, byte[] bytes) {
    try {
      return parser.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new UncheckedIOException(e);
    }
  }

  void add(M message) {
    sort.add(new Stored(time.applyAsLong(message), name.apply(message), message.toByteArray()));
  }

  @Override
  public Iterator<M> iterator() {
    return Iterators.transform(sort.iterator(), Stored::message);
  }

  void writeJsonLines(OutputStream file) throws IOException {
    WireJson json = new WireJson(type);
    for (Stored stored : sort) {
      json.writeLine(stored.bytes, file);
    }
  }

  @Override
  public void close() {
    sort.close();
  }

  private final class Stored {
    final long timeMs;
    final String name;
    final byte[] bytes;
    private @Nullable M message;

    Stored(long timeMs, String name, byte[] bytes) {
      this.timeMs = timeMs;
      this.name = name;
      this.bytes = bytes;
    }

    M message() {
      if (message == null) {
        message = parse(parser, bytes);
      }
      return message;
    }
  }
}

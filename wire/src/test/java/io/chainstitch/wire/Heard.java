package io.chainstitch.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Ip;
import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.transport.Counts;
import io.chainstitch.wire.transport.Counts.Count;
import io.chainstitch.wire.transport.Ends;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** All that the reader made of a capture. A decoder that throws fails the test. */
public final class Heard implements CaptureReader.Listener {
  /** One call. */
  public record Call(Exchange exchange, Ends ends) {
    public String id() {
      return exchange.id(ends.clientPort);
    }

    /** Such as "GET /cart 500 failed". */
    public String outcome() {
      return (exchange.operation() + " " + exchange.status()).trim()
          + (exchange.failed() ? " failed" : "");
    }

    /** All that no cutting, resending or reordering of packets may change. */
    public String fingerprint() {
      return String.join(" ", id(), exchange.protocol(), outcome(), "" + exchange.endUs());
    }

    public boolean requestHas(String value) {
      return has(requestValues(), value);
    }

    public boolean replyHas(String value) {
      return has(replyValues(), value);
    }

    public Values requestValues() {
      Values values = new Values();
      exchange.copyValuesTo(values, new Values());
      return values;
    }

    public Values replyValues() {
      Values values = new Values();
      exchange.copyValuesTo(new Values(), values);
      return values;
    }

    private static boolean has(Values values, String value) {
      Values wanted = new Values();
      wanted.add(Values.TOP, value);
      return IntStream.range(0, values.size()).anyMatch(i -> values.hashAt(i) == wanted.hashAt(0));
    }
  }

  private final List<Call> calls = Collections.synchronizedList(new ArrayList<>());
  private final List<String> unread = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final CaptureReader reader;

  public Heard(Ip localAddress) {
    reader = new CaptureReader(localAddress, this);
  }

  public static Heard of(Recording recording) {
    return of(recording.capture());
  }

  public static Heard of(Capture capture) {
    return of(capture.bytes());
  }

  public static Heard of(byte[] file) {
    return new Heard(null).read(new ByteArrayInputStream(file));
  }

  public Heard read(InputStream in) {
    try {
      reader.read(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    assertThat(counts().get(Count.FAULTS)).as("%s", notes).isZero();
    return this;
  }

  /** In the order of their starts, and then of their places on the wire. */
  public List<Call> calls() {
    List<Call> sorted = new ArrayList<>(calls);
    sorted.sort(
        Comparator.<Call>comparingLong(call -> call.exchange.startUs())
            .thenComparingLong(call -> call.exchange.place()));
    return sorted;
  }

  public List<String> outcomes() {
    return calls().stream().map(Call::outcome).toList();
  }

  public List<String> inOrderOfWriting() {
    return calls.stream().map(Call::outcome).toList();
  }

  public List<String> fingerprints() {
    return calls().stream().map(Call::fingerprint).toList();
  }

  public List<String> unread() {
    return unread;
  }

  public List<String> notes() {
    return notes;
  }

  public Counts counts() {
    return reader.counts();
  }

  public long leftOut() {
    return counts().get(Count.REQUESTS_LEFT_OUT);
  }

  @Override
  public void call(Exchange exchange, Ends ends, long packet) {
    calls.add(new Call(exchange, ends));
  }

  @Override
  public void unread(String message) {
    unread.add(message);
  }

  @Override
  public void note(String message) {
    notes.add(message);
  }

  @Override
  public void broken(long packet, String reason) {
    notes.add("packet " + packet + ": " + reason);
  }
}

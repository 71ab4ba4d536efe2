package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.join.Span;
import io.chainstitch.options.ReadOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * What came of reading one file or message. A reject is "LINE: reason". A span is also among the
 * calls, as the call that it is alone.
 */
public record Reading(
    List<Call> calls, List<Span> spans, List<String> rejects, List<String> notes, List<Sign> signs)
    implements Outcomes {
  public Reading() {
    this(
        new ArrayList<>(),
        new ArrayList<>(),
        new ArrayList<>(),
        new ArrayList<>(),
        new ArrayList<>());
  }

  public static Reading of(String text) throws IOException {
    return of(Formats.CALLS, text);
  }

  public static Reading of(byte[] bytes) throws IOException {
    return of(Formats.CALLS, bytes);
  }

  public static Reading of(InputStream in, @Nullable Charset encoding) throws IOException {
    return of(Formats.CALLS, ReadSettings.DEFAULT, in, encoding);
  }

  public static Reading of(Format format, String text) throws IOException {
    return of(format, text.getBytes(UTF_8));
  }

  public static Reading of(Format format, byte[] bytes) throws IOException {
    return of(format, ReadSettings.DEFAULT, new ByteArrayInputStream(bytes), null);
  }

  public static Reading of(
      Format format, ReadSettings settings, InputStream in, @Nullable Charset encoding)
      throws IOException {
    Reading reading = new Reading();
    new CallReader(format, settings, reading).readFile(in, encoding);
    return reading;
  }

  /** With options such as {@code --inventory=FILE}. */
  public static Reading with(Format format, String text, String... options) throws IOException {
    ReadOptions parsed = CommandLine.populateCommand(new ReadOptions(), options);
    InputStream in = new ByteArrayInputStream(text.getBytes(UTF_8));
    return of(format, ReadSettings.of(parsed), in, null);
  }

  public static Reading ofMessage(Format format, byte @Nullable [] value) {
    Reading reading = new Reading();
    new CallReader(format, ReadSettings.DEFAULT, reading)
        .readMessage(value, System.currentTimeMillis());
    return reading;
  }

  /** But for an address with a control character, which in protobuf may look like raw bytes. */
  public static void assertSurvivesAsAMessage(Call call) {
    Reading again = ofMessage(Formats.CALLS, call.toBytes());
    if (again.calls().isEmpty() && (call.srcIp() + call.dstIp()).chars().anyMatch(c -> c < ' ')) {
      assertThat(again.rejects()).singleElement().asString().contains("raw bytes of an address");
    } else {
      assertThat(again.calls()).as("%s", again.rejects()).containsExactly(call);
    }
  }

  /** The bytes as a slow pipe gives them: one at a time. */
  public static InputStream trickle(byte[] bytes) {
    return new ByteArrayInputStream(bytes) {
      @Override
      public synchronized int read(byte[] into, int from, int length) {
        return super.read(into, from, Math.min(1, length));
      }

      @Override
      public synchronized int available() {
        return 0;
      }
    };
  }

  public List<String> ids() {
    return calls.stream().map(Call::id).toList();
  }

  @Override
  public void accept(Call call, long line) {
    calls.add(call);
  }

  @Override
  public void span(Span span, long line) {
    spans.add(span);
    calls.add(span.call());
  }

  @Override
  public void reject(long line, String reason, byte[] record) {
    rejects.add(line + ": " + reason);
  }

  @Override
  public void note(String message) {
    notes.add(message);
  }

  @Override
  public void saw(Sign sign, long line, String text) {
    signs.add(sign);
  }
}

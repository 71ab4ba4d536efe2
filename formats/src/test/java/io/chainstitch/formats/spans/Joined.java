package io.chainstitch.formats.spans;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.formats.Reading;
import io.chainstitch.join.Span;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.ReadOptions;
import io.chainstitch.oracle.Row;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;

/** The calls that files of spans give. Nothing in them may be rejected. */
public record Joined(List<Call> calls) {
  public static Joined of(Format format, byte[]... files) throws IOException {
    return of(format, ReadSettings.DEFAULT, files);
  }

  public static Joined byInstance(Format format, byte[]... files) throws IOException {
    ReadOptions options = CommandLine.populateCommand(new ReadOptions(), "--host-by=INSTANCE");
    return of(format, ReadSettings.of(options), files);
  }

  private static Joined of(Format format, ReadSettings settings, byte[][] files)
      throws IOException {
    List<Span> spans = new ArrayList<>();
    for (byte[] file : files) {
      Reading reading = Reading.of(format, settings, new ByteArrayInputStream(file), null);
      assertThat(reading.rejects()).isEmpty();
      spans.addAll(reading.spans());
    }
    List<Call> calls = new ArrayList<>();
    new JoinOptions().spans(Rule.DEFAULT).settle(spans, Long.MAX_VALUE, calls::add);
    calls.sort(Call.LIST_ORDER);
    return new Joined(calls);
  }

  /** As lines of CSV, sorted as text. */
  public List<String> rows() {
    return calls.stream()
        .map(c -> new Row(c.id(), c.srcIp(), c.dstIp(), c.startMs(), c.latencyMs(), c.endMs()))
        .map(Row::toCsv)
        .sorted()
        .toList();
  }

  /** Each as "caller>callee operation", by start. */
  public List<String> hops() {
    return calls.stream()
        .map(call -> call.srcIp() + ">" + call.dstIp() + " " + call.details().operation())
        .toList();
  }
}

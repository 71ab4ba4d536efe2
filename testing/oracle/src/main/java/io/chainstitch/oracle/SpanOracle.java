package io.chainstitch.oracle;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The calls of whole traces, found by looking at every pair of spans, with no bound on time. */
public final class SpanOracle {
  private SpanOracle() {}

  public static List<Row> calls(List<SpanRow> spans) {
    List<Row> calls = new ArrayList<>();
    spans.stream()
        .distinct()
        .collect(Collectors.groupingBy(SpanRow::trace))
        .values()
        .forEach(trace -> trace.forEach(span -> addCallsOf(span, trace, calls)));
    return calls;
  }

  private static void addCallsOf(SpanRow span, List<SpanRow> trace, List<Row> calls) {
    String peer = span.peer().isEmpty() ? "unknown" : span.peer();
    if (span.is("producer") || span.is("consumer")) {
      return;
    }
    if (span.is("client") && childrenOf(span, trace) == 0) {
      calls.add(call(span.id(), span.service(), peer, span));
    }
    SpanRow parent = parentOf(span, trace).orElse(null);
    if (parent == null) {
      if (!span.is("client") && (!span.is("internal") || span.parent().isEmpty())) {
        calls.add(call(span.id(), peer, span.service(), span));
      }
    } else if (span.is("server") || !parent.service().equals(span.service())) {
      SpanRow timed = parent.is("client") && childrenOf(parent, trace) == 1 ? parent : span;
      String id = span.is("client") ? span.id() + "-in" : span.id();
      calls.add(call(id, parent.service(), span.service(), timed));
    }
  }

  private static long childrenOf(SpanRow span, List<SpanRow> trace) {
    return trace.stream().filter(other -> parentOf(other, trace).equals(Optional.of(span))).count();
  }

  private static Optional<SpanRow> parentOf(SpanRow span, List<SpanRow> trace) {
    List<SpanRow> named = trace.stream().filter(other -> other.id().equals(span.parent())).toList();
    return trace.stream()
        .filter(other -> span.is("server") && other.is("client") && other.id().equals(span.id()))
        .findAny()
        .or(() -> named.stream().filter(other -> !other.is("client")).findAny())
        .or(() -> named.stream().findAny());
  }

  private static Row call(String id, String src, String dst, SpanRow timed) {
    return Row.call(id).from(src).to(dst).between(timed.startUs() / 1_000, timed.endUs() / 1_000);
  }
}

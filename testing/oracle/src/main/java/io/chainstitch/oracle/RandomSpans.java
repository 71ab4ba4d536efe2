package io.chainstitch.oracle;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * Seeded traces that are dense in the cases where joining goes wrong: spans that are lost or
 * delivered twice, shared ids, retries, no kind, no peer, no duration, queues and skewed clocks.
 */
public final class RandomSpans {
  private static final int SERVICES = 5;
  private static final int DEPTH = 4;

  private final Random random;
  private final int skewUs;
  private final List<SpanRow> spans = new ArrayList<>();
  private String trace = "";

  private RandomSpans(Random random, int skewMs) {
    this.random = random;
    this.skewUs = skewMs * 1_000;
  }

  /**
   * Traces that start within {@code spreadMs} of {@code fromMs}. A span starts no more than {@code
   * skewMs} outside its parent.
   */
  public static List<SpanRow> awkward(
      Random random, int traces, long fromMs, int spreadMs, int longestMs, int skewMs) {
    RandomSpans maker = new RandomSpans(random, skewMs);
    for (int i = 0; i < traces; i++) {
      maker.trace = maker.id() + maker.id();
      long startUs = fromMs * 1_000 + random.nextInt(spreadMs * 1_000);
      long endUs = startUs + random.nextInt(random.nextBoolean() ? longestMs * 1_000 : 50_000);
      String kind = maker.oneOf("server", "server", "client", "internal", "consumer", "");
      maker.grow(maker.span(maker.id(), "", kind, maker.service(), startUs, endUs), DEPTH);
    }
    return maker.spans;
  }

  private void grow(SpanRow span, int depth) {
    int copies = random.nextInt(12) == 0 ? 2 * random.nextInt(2) : 1;
    for (int i = 0; i < copies; i++) {
      spans.add(span);
    }
    int children = span.is("client") ? Integer.parseInt(oneOf("0", "1", "1", "1", "2")) : 2;
    for (int i = 0; i < children && depth > 0; i++) {
      grow(childOf(span, children == 1), depth - 1);
    }
  }

  private SpanRow childOf(SpanRow parent, boolean isOnly) {
    long startUs = parent.startUs() + random.nextLong(parent.endUs() - parent.startUs() + 1);
    long endUs =
        startUs + (random.nextInt(10) == 0 ? 0 : random.nextLong(parent.endUs() - startUs + 1));
    boolean isRemote = random.nextInt(5) < (parent.is("client") ? 4 : 1);
    if (!isRemote) {
      String kind = oneOf("client", "client", "client", "internal", "producer", "");
      return span(id(), parent.id(), kind, parent.service(), startUs, endUs);
    }
    String kind = oneOf("server", "server", "server", "server", "", "client", "consumer");
    if (isOnly && parent.is("client") && kind.equals("server") && random.nextBoolean()) {
      return span(parent.id(), parent.parent(), kind, service(), startUs, endUs);
    }
    long offUs = random.nextInt(4) == 0 ? random.nextInt(2 * skewUs + 1) - skewUs : 0;
    return span(id(), parent.id(), kind, service(), startUs + offUs, endUs + offUs);
  }

  private SpanRow span(
      String id, String parent, String kind, String service, long startUs, long endUs) {
    String peer = random.nextInt(3) == 0 ? "" : "10.0.0." + (1 + random.nextInt(3));
    return new SpanRow(trace, id, parent, kind, service, peer, startUs, endUs);
  }

  private String id() {
    return "%016x".formatted(random.nextLong());
  }

  private String service() {
    return "service-" + random.nextInt(SERVICES);
  }

  private String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}

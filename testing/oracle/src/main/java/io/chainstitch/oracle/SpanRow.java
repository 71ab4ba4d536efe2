package io.chainstitch.oracle;

/**
 * A span as tests write one.
 *
 * @param parent empty for a root
 * @param kind client, server, internal, producer, consumer, or empty
 * @param peer the address of the other end, or empty
 */
public record SpanRow(
    String trace,
    String id,
    String parent,
    String kind,
    String service,
    String peer,
    long startUs,
    long endUs) {
  public boolean is(String other) {
    return kind.equals(other);
  }
}

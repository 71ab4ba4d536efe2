/**
 * What the formats of spans share.
 *
 * <p>A format extends {@link io.chainstitch.formats.spans.SpanFormat}. {@link
 * io.chainstitch.formats.spans.SpanDecoder} finds its records and hands each over as a {@link
 * io.chainstitch.formats.spans.Message}, which reads the same from JSON and from protobuf. The
 * format fills a {@link io.chainstitch.formats.spans.SpanBuilder} for each span, and {@link
 * io.chainstitch.formats.spans.Conventions} knows which tags say what. Which spans are calls is
 * decided later, in {@link io.chainstitch.join}.
 */
package io.chainstitch.formats.spans;

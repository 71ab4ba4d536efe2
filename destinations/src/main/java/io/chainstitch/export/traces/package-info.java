/**
 * Chains as traces. {@link io.chainstitch.export.traces.Trace} gives the ids, times and tags, and
 * the two destinations put them into Zipkin's form and OpenTelemetry's.
 */
package io.chainstitch.export.traces;

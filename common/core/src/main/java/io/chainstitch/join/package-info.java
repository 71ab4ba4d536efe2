/**
 * Makes one call of the two records that the two ends of a request leave.
 *
 * <p>Read {@link io.chainstitch.join.Join} first: it is all that files and the detector know.
 * {@link io.chainstitch.join.SpanJoin} pairs {@link io.chainstitch.join.Span}s by their ids, and
 * {@link io.chainstitch.join.TwinJoin} pairs calls by their times. {@link
 * io.chainstitch.join.WireJoin} gathers the sightings of one request in captures. {@link
 * io.chainstitch.join.BothEnds} makes the call of a pair.
 */
package io.chainstitch.join;

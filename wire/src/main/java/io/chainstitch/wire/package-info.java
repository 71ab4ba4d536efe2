/**
 * Reads calls from packets. {@code CaptureReader} is the way in. A packet passes through {@code
 * packet}, which finds its payload, {@code transport}, which puts each connection's bytes in order,
 * and {@code decode}, which finds the protocol and pairs requests with replies. Each of the other
 * packages is one protocol.
 *
 * <p>The decoders are our own, where a library's codecs might have served, because an onlooker
 * needs what a peer does not: to start in mid-stream, to go on after missing bytes, and to step
 * over a body without holding it.
 */
package io.chainstitch.wire;

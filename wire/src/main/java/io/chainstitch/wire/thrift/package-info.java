/**
 * Thrift's binary and compact protocols, with no frames, with frames, or with the header transport.
 *
 * <p>A {@code Header} is the start of a message. Without a frame nothing states its size, so {@code
 * Fields} walks the struct that follows, as its bytes come, to find the end.
 */
package io.chainstitch.wire.thrift;

/**
 * What a protocol's decoder is written against.
 *
 * <p>A {@code Protocol} recognizes its own bytes, and makes a {@code Decoder} for the connection.
 * That reads a {@code Flow} of bytes in each direction, which come in order and once. It begins an
 * {@code Exchange} in the {@code Conversation} at a request's first byte, and ends it at the
 * reply's last. {@code Framed} does the reading for a protocol whose messages state their size.
 *
 * <p>Where bytes are missing, or the connection is older than the capture, a direction has lost its
 * place. Its packets are then dropped until the decoder finds a message at the start of one.
 */
package io.chainstitch.wire.decode;

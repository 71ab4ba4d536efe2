/**
 * Cassandra's native protocol, versions 3 to 5.
 *
 * <p>A message is an envelope, which names its stream. From version 5 on, envelopes travel in
 * {@code Segments}, which the checksum of their header gives away. {@code Bodies} reads what is
 * inside.
 */
package io.chainstitch.wire.cassandra;

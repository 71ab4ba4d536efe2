/**
 * memcached's three protocols: {@code Lines} reads the classic text and the meta commands, and
 * {@code Packets} the binary one.
 *
 * <p>All answer in order, but a quiet command is answered only if there is news. It stays open
 * until a reply comes that cannot be its own, which {@code Asked} decides.
 */
package io.chainstitch.wire.memcached;

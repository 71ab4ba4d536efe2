/**
 * The protocol of MySQL and MariaDB.
 *
 * <p>{@code MysqlDecoder} unpacks a compressed connection for {@code Commands}, which begins a call
 * at each command that gets an answer. A {@code Reply} follows that answer packet by packet.
 *
 * <p>The two ends agree on several layouts at login, which a capture seldom holds. So each is told
 * by the bytes: compression by its header, an old EOF packet by its size, and query attributes by a
 * byte that no statement starts with.
 */
package io.chainstitch.wire.mysql;

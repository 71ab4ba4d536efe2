/**
 * Redis's protocol, RESP2 and RESP3, with inline commands.
 *
 * <p>{@code Elements} walks the nested values of one direction. {@code RedisDecoder} pairs commands
 * with replies in order, and steps over what answers nothing: pushes, published messages, and all
 * but the last confirmation of a subscription to several channels.
 */
package io.chainstitch.wire.redis;

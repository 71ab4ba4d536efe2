/**
 * Dubbo's own protocol. Its newer one, Triple, is gRPC.
 *
 * <p>A header of 16 bytes pairs a reply with its request. The body is a row of objects, which a
 * {@code Serialization} walks with no schema: {@code Hessian}, or fastjson2's {@code Jsonb}.
 */
package io.chainstitch.wire.dubbo;

/**
 * From packets to ordered bytes. {@code Connections} files each packet under its {@code
 * Connection}, and keeps the limits. For TCP, {@code Reassembly} puts the bytes of both directions
 * in the order in which the two ends saw them, and says which are missing. {@code Servers}
 * remembers whose traffic gave no calls.
 *
 * <p>All time here is the capture's, so a file gives the same calls however fast it is read.
 */
package io.chainstitch.wire.transport;

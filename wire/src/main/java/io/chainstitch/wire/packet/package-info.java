/**
 * From a capture's bytes to the payload of TCP or UDP. {@code CaptureFile} gives frames, {@code
 * Packet} reads their headers and enters tunnels, and {@code Fragments} joins what IP has split.
 * {@code Packets} does all three. The reader of sFlow uses them too.
 */
package io.chainstitch.wire.packet;

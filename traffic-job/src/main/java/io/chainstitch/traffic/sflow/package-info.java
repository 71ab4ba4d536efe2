/**
 * sFlow v5, free of Flink. Read {@code Datagram}, then {@code Sample}, then {@code SampledPacket}.
 * {@code Capture} finds datagrams in a file, and {@code Sequences} the ones that were lost.
 */
package io.chainstitch.traffic.sflow;

/**
 * Kafka's protocol. Every request is a call, but for a fetch that brings neither records nor an
 * error.
 *
 * <p>A header pairs a reply with its request. The bodies have no tags, and their layout changes
 * with each version, so only those that applications wait for are read.
 */
package io.chainstitch.wire.kafka;

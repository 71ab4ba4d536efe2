/**
 * Batching and retrying, written once for every destination and for all three ways to export. Read
 * {@link io.chainstitch.export.delivery.Route}, then {@link
 * io.chainstitch.export.delivery.Exporter}. Nothing here knows Flink or Kafka.
 */
package io.chainstitch.export.delivery;

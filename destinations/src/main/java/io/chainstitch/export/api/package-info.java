/**
 * What a destination implements and may use. Read {@link io.chainstitch.export.api.Kind}, then
 * {@link io.chainstitch.export.api.Destination}. Nothing here knows Flink or Kafka.
 */
package io.chainstitch.export.api;

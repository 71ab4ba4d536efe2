/**
 * Names the addresses in calls after a cluster's Services.
 *
 * <p>{@link io.chainstitch.kubernetes.ClusterWatch} follows pods, Services and EndpointSlices, and
 * writes what it sees into a history. Addresses are reused, so that history has times: who held an
 * address ({@code Holder}), and which Service a pod stood behind ({@code Endpoint}). {@link
 * io.chainstitch.kubernetes.ClusterNames} asks it about the moment at which a call began.
 */
package io.chainstitch.kubernetes;

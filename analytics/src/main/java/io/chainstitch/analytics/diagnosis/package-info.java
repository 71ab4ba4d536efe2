/**
 * Finds the hosts behind a slow or failing period, from the chains. It is free of Flink.
 *
 * <p>{@link PeriodComparison} sums the calls of each host, inside the period and outside it. {@link
 * Contrast} says whether two such sums differ by more than chance, and {@link Blame} ranks the
 * hosts that do. {@link Queueing} tells it which hosts only waited for a pool. {@link Illustration}
 * then goes over the chains again, for tags and examples.
 *
 * <p>A host here is a machine's service at one port, which {@link Hosts} names.
 */
package io.chainstitch.analytics.diagnosis;

/**
 * Runs the product's readers, intakes and operators on one thread, against a Kafka in memory and a
 * clock that moves by hand.
 *
 * <p>{@code SimulationTest} says what must hold. A {@code History} makes the trouble, a {@code
 * Feed} the input, and a {@code Job} stands in for Flink's runtime.
 */
package io.chainstitch.simulation;

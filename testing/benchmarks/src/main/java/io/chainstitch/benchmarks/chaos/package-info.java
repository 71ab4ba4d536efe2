/**
 * The chaos benchmark. Read {@code ChaosCommand}, then {@code Trial} for the steps of a run, {@code
 * Script} and {@code CallStream} for the input, {@code Deck} for what goes wrong, and {@code Audit}
 * for what must hold afterwards.
 */
package io.chainstitch.benchmarks.chaos;

/**
 * The chaos benchmark. Read {@code ChaosCommand}, then {@code Trial} for the steps of a run, {@code
 * Fault} for what goes wrong, and {@code Audit} for what must hold afterwards.
 */
package io.chainstitch.benchmarks.chaos;

/**
 * Every decision that a source makes: what to believe, pause, wake, flush and seek. There is no
 * Flink and no Kafka here, and no clock but the one that is passed in.
 *
 * <p>Read it in this order:
 *
 * <ol>
 *   <li>{@link io.chainstitch.progress.AlignedReader} is one subtask's loop. It reaches the world
 *       through {@code Brokers} and {@code Subtask}, and an {@code Intake} says what records mean.
 *   <li>{@code Assignment} and {@code Partition} find partitions, and tell silence from lag.
 *   <li>{@code Cursor} finds where to go on when a log has been cut, trimmed or replaced.
 *   <li>{@code PartitionClock} and {@code MarkerTable} tell a partition's time, from calls or from
 *       markers.
 *   <li>{@code ProgressBoard} merges the subtasks' {@code Progress}, and {@code FrontierPolicy}
 *       makes a frontier of it.
 * </ol>
 */
package io.chainstitch.progress;

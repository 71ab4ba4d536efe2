/**
 * Takes one machine's calls to the calls topic.
 *
 * <p>A call is first appended to the {@link io.chainstitch.live.agent.CallSpool}, and leaves it
 * only when the brokers have confirmed it. So after a crash some calls are sent again, with the
 * same bytes, and the detector takes those for repeats. Calls go to all partitions in turn: no
 * partition belongs to one agent, so none waits for a quiet one.
 */
package io.chainstitch.live.agent;

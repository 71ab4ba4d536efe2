/**
 * Chooses each call's likeliest parent among the calls that contain it. Each host is by itself, and
 * nothing here knows of Flink. Read it in this order:
 *
 * <ol>
 *   <li><b>When.</b> {@link Steps} cuts event time into steps. {@link ParentChooser} sorts a step's
 *       entries by host. An {@link Attempt} shortens the step where a request is still in progress,
 *       and {@link HostStep} settles what is due there and holds the rest.
 *   <li><b>Among what.</b> A {@link Candidate} joins a {@link Child} to a {@link Parent} that it
 *       may have. {@link Clocks} first brings their times, which are {@link Micros}, to the host's
 *       own clock, and {@link ParentIndex} then finds the parents that contain a child. {@link
 *       Peers} gives calls their kinds, and {@link Stretches} makes one child of a connection that
 *       belongs to one request.
 *   <li><b>The evidence.</b> {@link Weighing} hears each kind of {@link Evidence}: {@link
 *       SharedIds}, {@link ParentValues}, {@link OwnCalls}, {@link Nesting}, {@link SiblingValues}
 *       and {@link Connections}. They weigh candidates, {@link Tie} children to each other, or
 *       claim a child for the host itself. A new kind is one more class in that list.
 *   <li><b>The model.</b> {@link HostModel} says what a host does next from each {@link
 *       ParentProgress} of a parent. It holds {@link Counts} of moves and {@link Timings}, which
 *       are a {@link Histogram} over {@link Bins} for each situation. {@link Expectation} and
 *       {@link Track} cache its answers during a search, and {@link StoredModel} keeps it between
 *       steps.
 *   <li><b>The search.</b> {@link Matching} fits the model and makes the choices. A {@link Lattice}
 *       weighs the sequences of one parent, and {@link Propagation} lets parents compete. {@link
 *       Exchanges} then finds pairs of parents for the {@link Dealer} to improve, with the evidence
 *       of {@link Overtaking}. {@link Effort} and {@link Pace} bound it all.
 *   <li><b>The result</b> is a {@link Choice} for each call, with its {@link Confidence}.
 * </ol>
 *
 * <p>Choices are made jointly, for 10 s of event time at once, with 2 s of lookahead. A new host
 * waits up to 22 s for calls to learn from. The model learns from each choice by its confidence.
 */
package io.chainstitch.analytics.parent;

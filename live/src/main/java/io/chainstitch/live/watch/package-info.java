/**
 * Links a live stream in one process, twice over.
 *
 * <p>The exact linking waits as the jobs do, and gives each result, chain, figure and alert once.
 * That takes over a minute, so every few seconds the {@link io.chainstitch.live.watch.Preview} also
 * links the newest records as if the stream had ended there, with the models that the exact linking
 * has learned. Only the page sees previews.
 */
package io.chainstitch.live.watch;

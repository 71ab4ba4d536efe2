/**
 * What the destinations of alerts share. A <em>turn</em> is one record: an alert's start, change or
 * end. Read {@link io.chainstitch.export.channels.Sieve}, which picks the turns to tell; {@link
 * io.chainstitch.export.channels.Channel}, which keeps them in order until they are told; and
 * {@link io.chainstitch.export.channels.Pager}, which makes them into as few notices as the rate
 * allows.
 */
package io.chainstitch.export.channels;

/** DNS queries, over UDP and over TCP. */
package io.chainstitch.wire.dns;

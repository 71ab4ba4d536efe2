/**
 * Packet captures. The {@code wire} module reads them, and this package makes calls of what it
 * finds.
 */
package io.chainstitch.formats.pcap;

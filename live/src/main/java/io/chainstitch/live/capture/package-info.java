/** Packets from an interface of this machine, less those of this process. */
package io.chainstitch.live.capture;

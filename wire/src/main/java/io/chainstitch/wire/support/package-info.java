/** What the decoders of several protocols share: words, binary values and compression. */
package io.chainstitch.wire.support;

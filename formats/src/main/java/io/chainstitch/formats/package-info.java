/**
 * The only place where bytes become calls, for files and for Kafka's messages alike.
 *
 * <p>Read {@link io.chainstitch.formats.CallReader} first. It wraps the bytes as an {@link
 * io.chainstitch.formats.Input} for a {@link io.chainstitch.formats.Format}, which cuts them into
 * records with the packages {@code text}, {@code json} or {@code protobuf}, and gives each record's
 * fields to the {@link io.chainstitch.formats.CallBuilder}. What comes of them goes to the {@link
 * io.chainstitch.formats.Outcomes}.
 *
 * <p>Nothing is guessed. {@link io.chainstitch.formats.Unpacking} tells compression by its magic
 * bytes, {@code Input.isText} tells text from protobuf, a byte-order mark or the user tells the
 * encoding, and {@code text.Wrappers} knows each wrapper around a line by its fixed shape.
 *
 * <p>A new format is a package, a line in {@link io.chainstitch.formats.Formats}, and a test that
 * extends {@code FormatSuite}. For a tool's log it is one subclass of {@code log.LogDecoder}.
 */
package io.chainstitch.formats;

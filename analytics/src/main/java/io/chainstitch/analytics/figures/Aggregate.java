package io.chainstitch.analytics.figures;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.function.Consumer;

/**
 * The content of one {@link Slot}. Neither the order nor the grouping of merges changes it, short
 * of {@link SubjectLatencies#LEAST_STORED_OPERATIONS}.
 */
interface Aggregate {
  /** Adds all that {@link #writeTo} wrote. */
  void merge(ByteReader in);

  void writeTo(ByteWriter out);

  /** Gives the figures of a slot that is complete, and the partials for later stages. */
  void close(Slot slot, Consumer<Figure> figures, Consumer<Partial> partials);
}

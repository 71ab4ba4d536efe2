package io.chainstitch.page;

import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a live page is told. Any thread may tell it. */
public interface Screen {
  /** A chain as the analytics job would write it. It replaces any preview of its calls. */
  void addChain(Chain chain);

  void addFigure(Figure figure);

  void addAlert(Alert turn);

  /**
   * The chains as far as they are known, whose roots start at this time or later. They replace the
   * earlier previews of that time, and take their calls away from any other preview.
   */
  void preview(long fromMs, List<Chain> chains);

  /** Every chain whose hops all ended before this time has been added, so its previews can go. */
  void chainsCompleteBefore(long timeMs);

  /** Says what is wrong with the source, under a name of its own, until null takes that back. */
  void warn(String about, @Nullable String message);
}

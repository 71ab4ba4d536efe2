package io.chainstitch.analytics.figures;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.FigureWire.TopEntry;
import io.chainstitch.top.Best;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** The best entries that one table has been offered. */
final class Ranking implements Aggregate {
  /** For the entries as JSON, their larger form. The rest of Kafka's 1 MB is ample for the head. */
  private static final int MAX_ENTRIES_BYTES = 900_000;

  /** So many entries fit even if every byte of their three texts needs a six-byte escape. */
  private static final int ENTRIES_THAT_ALWAYS_FIT = 150;

  /** Entries that this cannot part are equal, so the order of arrival never shows. */
  private static final Comparator<TopEntry> TIES =
      Comparator.comparingLong(TopEntry::getStartAtMs)
          .thenComparing(TopEntry::getRootId)
          .thenComparing(TopEntry::getSrcIp)
          .thenComparing(TopEntry::getDstIp)
          .thenComparing(TopEntry::getPeer)
          .thenComparingLong(TopEntry::getCalls);

  private final TopTable table;
  private final Best<TopEntry> best;

  Ranking(TopTable table, int top) {
    this.table = table;
    this.best = new Best<>(top, table::score, TIES);
  }

  /** False if an entry with this score is sure to be turned away. */
  boolean mayTake(long score) {
    return best.mayTake(score);
  }

  void offer(TopEntry entry) {
    best.offer(entry);
  }

  boolean isEmpty() {
    return best.isEmpty();
  }

  /** These entries as candidates for the table over all shards. */
  Partial toPartial(Window window) {
    return Partial.of(new Slot(Stage.RANKING, window, table.code), this);
  }

  Figure.Builder toFigure(Window window) {
    List<TopEntry> entries = best.toList();
    int fitting = countFitting(entries);
    Figure.Builder figure = window.newFigure("top").setBy(table.label());
    figure.addAllEntries(entries.subList(0, fitting));
    return fitting < entries.size() ? figure.setTruncated(true) : figure;
  }

  @Override
  public void merge(ByteReader in) {
    while (in.hasMore()) {
      offer(in.readMessage(TopEntry.parser()));
    }
  }

  @Override
  public void writeTo(ByteWriter out) {
    best.toList().forEach(entry -> out.writeBytes(entry.toByteArray()));
  }

  @Override
  public void close(Slot slot, Consumer<Figure> figures, Consumer<Partial> partials) {
    figures.accept(toFigure(slot.window).build());
  }

  private static int countFitting(List<TopEntry> entries) {
    if (entries.size() > ENTRIES_THAT_ALWAYS_FIT) {
      int bytes = 0;
      for (int i = 0; i < entries.size(); i++) {
        bytes += ProtoJson.toJson(entries.get(i)).length + 1;
        if (bytes > MAX_ENTRIES_BYTES) {
          return i;
        }
      }
    }
    return entries.size();
  }
}

package io.chainstitch.page;

import com.google.protobuf.ByteString;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The keys with the highest scores, each with the value that came with its best score.
 *
 * <p>A key's score is the greatest offered, not a sum. So nothing is lost by forgetting a key that
 * has fallen behind, and the outcome is the same in any order of offers.
 */
final class Leaders<K extends Comparable<K>> {
  private record Entry<K>(K key, long score, ByteString value) {}

  private final Comparator<Entry<K>> worstFirst =
      Comparator.<Entry<K>>comparingLong(Entry::score)
          .thenComparing(Entry::key, Comparator.reverseOrder())
          .thenComparing(Entry::value, ByteString.unsignedLexicographicalComparator());
  private final NavigableSet<Entry<K>> ranking = new TreeSet<>(worstFirst);
  private final Map<K, Entry<K>> byKey = new HashMap<>();
  private final int limit;
  private long leastScore = Long.MIN_VALUE;

  Leaders(int limit) {
    this.limit = limit;
  }

  void offer(K key, long score) {
    offer(key, score, ByteString.EMPTY);
  }

  void offer(K key, long score, ByteString value) {
    if (score < leastScore) {
      return;
    }
    Entry<K> rival = byKey.get(key);
    if (rival == null && byKey.size() == limit) {
      rival = ranking.first();
    }
    if (rival != null && score < rival.score()) {
      return;
    }
    Entry<K> entry = new Entry<>(key, score, value);
    if (rival != null) {
      if (worstFirst.compare(entry, rival) <= 0) {
        return;
      }
      ranking.remove(rival);
      byKey.remove(rival.key());
    }
    ranking.add(entry);
    byKey.put(key, entry);
    leastScore = byKey.size() == limit ? ranking.first().score() : Long.MIN_VALUE;
  }

  /** Best first. */
  List<K> keys() {
    return ranking.descendingSet().stream().map(Entry::key).toList();
  }

  /** Best first. */
  List<ByteString> values() {
    return ranking.descendingSet().stream().map(Entry::value).toList();
  }
}

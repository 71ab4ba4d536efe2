package io.chainstitch.analytics.diagnosis;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.hash.Hashing;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.DiagnosisWire.TagValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Finds the tag values that set one host's bad calls apart from its others. It keeps a sample of
 * each, chosen by hash, so tags with a value for every call cannot fill the memory.
 */
final class TagContrast {
  private static final int SAMPLE_CALLS = 400;
  private static final int MAX_VALUES = 5;

  /** How much commoner a value must be among the bad calls, as a difference of shares. */
  private static final double LEAST_DIFFERENCE = 0.25;

  private final NavigableMap<Long, Map<String, String>> bad = new TreeMap<>();
  private final NavigableMap<Long, Map<String, String>> others = new TreeMap<>();

  void add(Hop hop, boolean isBad) {
    NavigableMap<Long, Map<String, String>> sample = isBad ? bad : others;
    long hash =
        Hashing.murmur3_128()
            .newHasher()
            .putUnencodedChars(hop.getId())
            .putLong(hop.getStartAtMs())
            .hash()
            .asLong();
    if (sample.size() < SAMPLE_CALLS || hash < sample.lastKey()) {
      sample.put(hash, hop.getTagsMap());
      if (sample.size() > SAMPLE_CALLS) {
        sample.pollLastEntry();
      }
    }
  }

  /** The most telling first. */
  List<TagValue> telling() {
    Multiset<Map.Entry<String, String>> ofBad = count(bad);
    Multiset<Map.Entry<String, String>> ofOthers = count(others);
    double standardErrors =
        Contrast.standardErrorsFor(
            ofBad.elementSet().stream()
                .filter(tag -> ofBad.count(tag) >= LEAST_DIFFERENCE * bad.size())
                .count());
    List<TagValue> telling = new ArrayList<>();
    for (Map.Entry<String, String> tag : ofBad.elementSet()) {
      double shareOfBad = (double) ofBad.count(tag) / bad.size();
      double shareOfOthers = (double) ofOthers.count(tag) / Math.max(1, others.size());
      if (shareOfBad - shareOfOthers >= LEAST_DIFFERENCE
          && Contrast.separation(ofOthers.count(tag), others.size(), ofBad.count(tag), bad.size())
              >= standardErrors) {
        telling.add(
            TagValue.newBuilder()
                .setKey(tag.getKey())
                .setValue(tag.getValue())
                .setShareOfBad(Wording.round(shareOfBad))
                .setShareOfOthers(Wording.round(shareOfOthers))
                .build());
      }
    }
    telling.sort(
        Comparator.<TagValue>comparingDouble(tag -> tag.getShareOfOthers() - tag.getShareOfBad())
            .thenComparing(TagValue::getKey)
            .thenComparing(TagValue::getValue));
    return telling.subList(0, Math.min(telling.size(), MAX_VALUES));
  }

  private static Multiset<Map.Entry<String, String>> count(Map<Long, Map<String, String>> sample) {
    Multiset<Map.Entry<String, String>> counts = HashMultiset.create();
    for (Map<String, String> tags : sample.values()) {
      tags.forEach((key, value) -> counts.add(Maps.immutableEntry(key, value)));
    }
    return counts;
  }
}

package io.chainstitch.wire.support;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.wire.decode.Bytes;
import java.util.Arrays;
import java.util.List;

/** A fixed set of words, which bytes are looked up in without making a string of them. */
public final class Vocabulary {
  private final String[] words;
  private final String[] lowerCase;
  private final ImmutableSet<String> listed;
  private int longest;

  /** The words are parted by spaces. */
  public Vocabulary(String all) {
    List<String> list = Splitter.on(' ').splitToList(all);
    listed = ImmutableSet.copyOf(list);
    words = new String[Integer.highestOneBit(list.size()) * 8];
    lowerCase = new String[words.length];
    Arrays.fill(words, "");
    for (String word : list) {
      int hash = 0;
      for (int at = 0; at < word.length(); at++) {
        hash = step(hash, word.charAt(at));
      }
      int slot = hash & (words.length - 1);
      while (!words[slot].isEmpty()) {
        slot = (slot + 1) & (words.length - 1);
      }
      words[slot] = word.intern();
      lowerCase[slot] = Ascii.toLowerCase(word);
      longest = Math.max(longest, word.length());
    }
  }

  /** The word that these bytes spell in any case, as it was listed, or an empty string. */
  public String find(Bytes bytes, int offset, int length) {
    if (length > longest) {
      return "";
    }
    int hash = 0;
    for (int at = 0; at < length; at++) {
      hash = step(hash, bytes.u8(offset + at));
    }
    int slot = hash & (words.length - 1);
    while (!words[slot].isEmpty()
        && !(words[slot].length() == length && bytes.hasIgnoringCase(offset, lowerCase[slot]))) {
      slot = (slot + 1) & (words.length - 1);
    }
    return words[slot];
  }

  public boolean contains(String word) {
    return listed.contains(word);
  }

  public String find(Bytes word) {
    return find(word, 0, word.size());
  }

  private static int step(int hash, int unit) {
    return 31 * hash + (unit | 0x20);
  }
}

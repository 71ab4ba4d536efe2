package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import io.chainstitch.call.Details;
import java.util.Arrays;

/**
 * The distinct clues of a sent call or of a stretch, each with a key for the place that held it.
 */
final class Clues {
  static final Clues NONE = new Clues();

  private static final int MOST = 128;
  private static final int FIRST_OF_REPLY = 100;

  private int[] clues = {};
  private long[] places = {};
  private int size;

  private Clues() {}

  static Clues of(Child child) {
    if (child.followers.isEmpty() && !child.call.details().hasClues()) {
      return NONE;
    }
    Clues clues = new Clues();
    clues.add(child.call.details(), child.kind);
    if (!child.followers.isEmpty()) {
      Tally before = new Tally();
      for (Child follower : child.followers) {
        clues.add(follower.call.details(), key(follower.kind, (long) before.get(follower.kind)));
        before.add(follower.kind, 1);
      }
    }
    return clues;
  }

  int size() {
    return size;
  }

  int at(int index) {
    return clues[index];
  }

  long placeAt(int index) {
    return places[index];
  }

  /** With more values or fewer, a place holds another field. */
  private void add(Details details, long kind) {
    int[] ofRequest = details.clues();
    int[] ofReply = details.replyClues();
    add(ofRequest, key(kind, ofRequest.length), 0);
    add(ofReply, key(kind, ofReply.length), FIRST_OF_REPLY);
  }

  private void add(int[] more, long call, int firstPlace) {
    if (size + more.length > clues.length) {
      clues = Arrays.copyOf(clues, 2 * size + more.length);
      places = Arrays.copyOf(places, clues.length);
    }
    for (int at = 0; at < more.length && size < MOST; at++) {
      if (!has(more[at])) {
        clues[size] = more[at];
        places[size++] = key(call, firstPlace + at);
      }
    }
  }

  private boolean has(int clue) {
    for (int at = 0; at < size; at++) {
      if (clues[at] == clue) {
        return true;
      }
    }
    return false;
  }
}

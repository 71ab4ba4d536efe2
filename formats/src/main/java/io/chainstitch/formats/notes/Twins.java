package io.chainstitch.formats.notes;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds links whose calls come in pairs. On a busy link most calls are close to some other, but
 * only about half are in a group of an even size. Where each was recorded twice, nearly all are.
 */
final class Twins {
  private static final long WIDEST_MS = 10;
  private static final long USUAL_MS = 5;
  private static final double LEAST_SHARE = 0.8;
  private static final int MOST_NEIGHBOURS = 32;

  /** Twins differ by a small part of their length. Shorter calls all look alike. */
  private static final int PARTS = 5;

  private Twins() {}

  static @Nullable Finding find(CallSample sample) {
    String first = null;
    int links = 0;
    long calls = 0;
    long widestMs = USUAL_MS;
    for (List<Sighting> link : sample.links(CallSample.LEAST_CALLS)) {
      int judged = 0;
      int paired = 0;
      long apartMs = 0;
      for (int i = 0; i < link.size(); i++) {
        if (link.get(i).latencyMs() >= PARTS || link.get(i).seenAt != 0) {
          long twinMs = distanceToTwin(link, i);
          judged++;
          paired += twinMs >= 0 ? 1 : 0;
          apartMs = Math.max(apartMs, twinMs);
        }
      }
      if (paired >= CallSample.LEAST_CALLS
          && paired >= LEAST_SHARE * judged
          && 4 * paired >= link.size()) {
        first = first == null ? link.get(0).link() : first;
        links++;
        calls += paired;
        widestMs = Math.max(widestMs, apartMs);
      }
    }
    return first == null
        ? null
        : new Finding(
            Code.TWINS,
            calls,
            ("the calls "
                    + first
                    + (links == 1 ? "" : ", and on " + (links - 1) + " more of the links,")
                    + " come in pairs with nearly the same")
                + " times, as when both ends record them. That doubles their figures and their"
                + (" children's parents; pass --merge-twins " + widestMs + "ms"));
  }

  /** It is -1 unless an odd number of calls could be this one's twin. */
  private static long distanceToTwin(List<Sighting> link, int index) {
    Sighting call = link.get(index);
    int count = 0;
    long nearestMs = WIDEST_MS;
    for (int step = -1; step <= 1; step += 2) {
      for (int i = index + step; i >= 0 && i < link.size(); i += step) {
        Sighting other = link.get(i);
        long startsMs = Math.abs(other.startMs - call.startMs);
        if (startsMs > WIDEST_MS || Math.abs(i - index) > MOST_NEIGHBOURS) {
          break;
        }
        long apartMs = Math.max(startsMs, Math.abs(other.endMs - call.endMs));
        if (mayBeTwins(call, other, apartMs)) {
          count++;
          nearestMs = Math.min(nearestMs, apartMs);
        }
      }
    }
    return count % 2 == 1 ? nearestMs : -1;
  }

  private static boolean mayBeTwins(Sighting one, Sighting other, long apartMs) {
    boolean isRepeat = one.id == other.id && apartMs == 0;
    if (isRepeat || one.isMerged || other.isMerged || differ(one.traceId, other.traceId)) {
      return false;
    }
    long withinMs = Math.min(WIDEST_MS, Math.max(one.latencyMs(), other.latencyMs()) / PARTS);
    if (one.seenAt != 0 && other.seenAt != 0) {
      return one.seenAt != other.seenAt && apartMs <= Math.max(USUAL_MS, withinMs);
    }
    return apartMs <= withinMs && !differ(one.operation, other.operation);
  }

  /** The hash of no text is 0. */
  private static boolean differ(int hash, int otherHash) {
    return hash != 0 && otherHash != 0 && hash != otherHash;
  }
}

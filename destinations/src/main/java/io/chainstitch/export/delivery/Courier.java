package io.chainstitch.export.delivery;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.SuspectException;
import io.chainstitch.http.SuspectException.Suspect;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes the requests of one feed, and tells a bad record or too large a batch from a sick server.
 *
 * <p>Nothing is held against a request unless the server takes an empty one. Then it is halved,
 * until a record fails alone. A refusal settles that record. A mere suspicion needs more, since a
 * sick server may answer an empty request without looking at its storage: the server must take
 * another record, the witness, and then fail this one again.
 */
final class Courier {
  /** Most errors pass, so a request is first repeated whole. */
  private static final int PLAIN_RETRIES = 2;

  private static final int SUCCESSES_TO_GROW = 20;

  private final Destination destination;
  private final Feed feed;
  private final Predicate<Item> countIfSettled;

  /** The most records that the server takes in time. It outlasts the batch that taught it. */
  private int inTime = Integer.MAX_VALUE;

  /** The most records in a request, while one at fault is sought. */
  private int narrowed = Integer.MAX_VALUE;

  private int successes;
  private int suspicions;
  private int witnesses;
  private @Nullable Item lastTaken;

  Courier(Destination destination, Feed feed, Predicate<Item> countIfSettled) {
    this.destination = destination;
    this.feed = feed;
    this.countIfSettled = countIfSettled;
  }

  /** Tries the first of these records, and removes the settled. An exception means "not now". */
  void advance(List<Item> open) throws IOException {
    List<Item> head = open.subList(0, Math.min(open.size(), Math.min(inTime, narrowed)));
    try {
      send(head);
      inTime = ++successes % SUCCESSES_TO_GROW == 0 ? twice(inTime) : inTime;
      narrowed = twice(narrowed);
    } catch (RefusedException e) {
      destination.probe(feed);
      narrowed = Math.max(1, head.size() / 2);
      if (head.size() == 1) {
        head.get(0).refuse(String.valueOf(e.getMessage()));
      }
    } catch (SuspectException e) {
      if (head.size() > 1 && e.suspect != Suspect.CONTENT) {
        destination.probe(feed);
        inTime = head.size() / 2;
        successes = 0;
      } else if (e.suspect == Suspect.SIZE || suspicions++ < PLAIN_RETRIES) {
        throw e;
      } else {
        destination.probe(feed);
        narrowed = Math.max(1, head.size() / 2);
        if (head.size() == 1) {
          judge(head, witness(open), e);
        }
      }
    } finally {
      open.removeIf(countIfSettled);
      if (open.isEmpty()) {
        narrowed = Integer.MAX_VALUE;
        suspicions = 0;
      }
    }
  }

  /** Another record that waits. Since all those may be bad, now and then one that was taken. */
  private @Nullable Item witness(List<Item> open) {
    int turn = witnesses++;
    if (open.size() > 1 && (turn % 4 < 3 || lastTaken == null)) {
      return open.get(open.size() - 1 - turn % (open.size() - 1));
    }
    return lastTaken == null ? null : new Item(lastTaken.message(), lastTaken.writtenAtMs());
  }

  private void judge(List<Item> alone, @Nullable Item witness, SuspectException suspicion)
      throws IOException {
    if (witness != null) {
      send(Collections.singletonList(witness));
    } else if (suspicion.suspect != Suspect.CONTENT) {
      throw suspicion;
    }
    witnesses = 0;
    try {
      send(alone);
    } catch (SuspectException e) {
      if (e.suspect == Suspect.SIZE) {
        throw e;
      }
      alone.get(0).refuse(String.valueOf(e.getMessage()));
    }
  }

  private void send(List<Item> items) throws IOException {
    destination.send(feed, items);
    for (Item item : items) {
      item.accept();
      lastTaken = item.refusal() == null ? item : lastTaken;
    }
  }

  private static int twice(int records) {
    return (int) Math.min(Integer.MAX_VALUE, 2L * records);
  }
}

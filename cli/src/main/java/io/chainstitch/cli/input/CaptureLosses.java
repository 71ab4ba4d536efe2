package io.chainstitch.cli.input;

import com.google.common.base.Ascii;
import io.chainstitch.live.agent.MetricsPage;
import io.chainstitch.wire.transport.Counts;
import io.chainstitch.wire.transport.Counts.Count;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** What the captures of a command gave no calls for, so far. Any thread may ask. */
public final class CaptureLosses {
  private static final int MOST_SERVERS_NAMED = 10;

  private record Loss(Count count, String meaning) {}

  private static final List<Loss> LOSSES =
      List.of(
          new Loss(Count.SERVERS_UNREAD, "Servers whose traffic gave no calls"),
          new Loss(Count.REQUESTS_LEFT_OUT, "Requests whose reply the capture does not hold"),
          new Loss(Count.GAPS, "Stretches of a connection that the capture lacks"),
          new Loss(Count.CUT_PACKETS, "Packets of which only the start was captured"),
          new Loss(Count.CONNECTIONS_FORGOTTEN, "Connections that were forgotten to save memory"),
          new Loss(Count.OVERFLOWS, "Messages that were too long, or too many at once"),
          new Loss(Count.FAULTS, "Connections that a fault in a decoder cost"));

  private final List<Supplier<Counts>> captures = new CopyOnWriteArrayList<>();
  private final List<String> unreadServers = new CopyOnWriteArrayList<>();

  public void follow(Supplier<Counts> capture) {
    captures.add(capture);
  }

  void noteUnread(String text) {
    if (unreadServers.size() < MOST_SERVERS_NAMED) {
      unreadServers.add(text + ".");
    }
  }

  /** One for each kind of loss that there was, and for each of the first unread servers. */
  public List<String> sentences() {
    List<String> sentences = new ArrayList<>();
    for (Loss loss : LOSSES) {
      if (total(loss) > 0) {
        sentences.add("%s: %,d.".formatted(loss.meaning(), total(loss)));
      }
    }
    sentences.addAll(unreadServers);
    return sentences;
  }

  public void showIn(MetricsPage page) {
    for (Loss loss : LOSSES) {
      String name = "capture_" + Ascii.toLowerCase(loss.count().name());
      page.counter(name, loss.meaning() + ".", () -> total(loss));
    }
  }

  private long total(Loss loss) {
    return captures.stream().mapToLong(capture -> capture.get().get(loss.count())).sum();
  }
}

package io.chainstitch.export.channels;

import io.chainstitch.proto.AlertWire.Alert;
import java.util.List;
import java.util.stream.IntStream;

/** Turns for the channels' tests. */
public final class Alerts {
  private Alerts() {}

  /** A turn of the rule {@code slow} on a host, from one level to another; {@code ok} is none. */
  public static Alert turn(String host, String from, String to, long atMs) {
    return Alert.newBuilder()
        .setRule("slow")
        .setKind("host")
        .setDstIp(host)
        .setState(from.equals("ok") ? "started" : to.equals("ok") ? "ended" : "changed")
        .setPreviousLevel(from)
        .setLevel(to)
        .setFigure("p95_ms")
        .setSinceMs(atMs - 7_000)
        .setWindowStartMs(atMs - 7_000)
        .setWindowEndMs(atMs)
        .setMessage(host + " is slow")
        .build();
  }

  public static Alert start(String host, long atMs) {
    return turn(host, "ok", "critical", atMs);
  }

  public static List<Alert> storm(int size, long atMs) {
    return IntStream.range(0, size).mapToObj(n -> start("host-" + n + ".", atMs)).toList();
  }
}

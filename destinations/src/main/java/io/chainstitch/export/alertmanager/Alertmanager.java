package io.chainstitch.export.alertmanager;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Iterables;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.export.channels.Channel;
import io.chainstitch.export.channels.Selection;
import io.chainstitch.export.channels.Turns;
import io.chainstitch.http.Http;
import io.chainstitch.http.HttpSettings;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.SuspectException;
import io.chainstitch.http.SuspectException.Suspect;
import io.chainstitch.http.Target;
import io.chainstitch.json.Json;
import io.chainstitch.proto.AlertWire.Alert;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps the open alerts active in Alertmanager, which forgets one that is not sent again. There an
 * alert's labels are its identity, so a change of level ends one alert and starts another.
 */
public final class Alertmanager extends Channel {
  private static final long RESEND_MS = 60_000;

  /** Long enough for a job to be upgraded or to fail over with nothing resolved meanwhile. */
  private static final long LEASE_MS = 15 * 60_000;

  private static final long TEST_LEASE_MS = 2 * 60_000;
  private static final int TURNS_PER_REQUEST = 500;
  private static final int TRIES_ALONE = 3;
  private static final int MOST_DEFERRED = 10_000;

  private final Http http;
  private final Map<String, Alert> active = new LinkedHashMap<>();

  /** While history is read anew, an earlier end of an alert that is open now would resolve it. */
  private boolean rebuilding;

  private long caughtUpAtMs;
  private long resentAtMs;

  private Alertmanager(Context context, Selection selection, Http http) {
    super(context, selection);
    this.http = http;
    rebuilding = context.saved().length == 0;
  }

  public static Factory setUp(Target target) {
    Selection selection = new Selection(target);
    HttpSettings http = new HttpSettings(target);
    return context -> new Alertmanager(context, selection, http.open()).restored();
  }

  /** Posts no alerts, which takes the same rights as posting some. */
  @Override
  public void check() throws IOException {
    post(out -> {});
  }

  @Override
  public void tick(boolean caughtUp) throws IOException {
    long nowMs = context.nowMs();
    if (caughtUp) {
      rebuilding = false;
      caughtUpAtMs = nowMs;
    }
    super.tick(caughtUp);
    // After an outage the ends may still be unread, and to send their alerts would page anew.
    if (Math.abs(nowMs - resentAtMs) >= RESEND_MS && nowMs - caughtUpAtMs < LEASE_MS / 2) {
      for (List<Alert> some : Iterables.partition(active.values(), TURNS_PER_REQUEST)) {
        post(
            out -> {
              for (Alert turn : some) {
                write(turn, turn.getLevel(), nowMs + LEASE_MS, out);
              }
            });
      }
      resentAtMs = nowMs;
    }
  }

  @Override
  public void finish() throws IOException {
    rebuilding = false;
    super.finish();
  }

  @Override
  public void close() {
    http.close();
  }

  @Override
  protected void drain() throws IOException {
    if (rebuilding && outbox.size() < MOST_DEFERRED) {
      return;
    }
    int atOnce = TURNS_PER_REQUEST;
    int failures = 0;
    while (!outbox.isEmpty()) {
      List<Alert> some = outbox.subList(0, Math.min(outbox.size(), atOnce));
      try {
        tell(some);
      } catch (RefusedException | SuspectException e) {
        // No turn is at fault unless the server stores an alert, here one that tells nobody.
        long endedMs = context.nowMs() - LEASE_MS;
        post(out -> write(Turns.test("probe", endedMs), "probe", endedMs, out));
        if (some.size() > 1) {
          atOnce = some.size() / 2;
          continue;
        } else if (e instanceof SuspectException
            && ((SuspectException) e).suspect != Suspect.CONTENT) {
          throw e;
        } else if (++failures < TRIES_ALONE) {
          continue;
        }
        context.refuse(some.get(0), String.valueOf(e.getMessage()));
        active.remove(Turns.alertId(some.get(0)));
        atOnce = TURNS_PER_REQUEST;
      }
      failures = 0;
      some.clear();
    }
  }

  @Override
  protected void writeOwn(ByteWriter out) {
    writeTurns(active.values(), out);
  }

  @Override
  protected void readOwn(ByteReader in) {
    readTurns(in, turn -> active.put(Turns.alertId(turn), turn));
  }

  private void tell(List<Alert> turns) throws IOException {
    long nowMs = context.nowMs();
    Map<String, Alert> latest = new HashMap<>();
    post(
        out -> {
          for (Alert turn : turns) {
            String id = Turns.alertId(turn);
            Alert before = latest.getOrDefault(id, active.get(id));
            String ending = before != null ? before.getLevel() : turn.getPreviousLevel();
            if (selection.hasLevel(ending) && !ending.equals(turn.getLevel())) {
              write(turn, ending, Math.min(nowMs, turn.getWindowEndMs()), out);
            }
            if (isActive(turn) || Turns.isTest(turn)) {
              long leaseMs = Turns.isTest(turn) ? TEST_LEASE_MS : LEASE_MS;
              write(turn, turn.getLevel(), nowMs + leaseMs, out);
            }
            latest.put(id, turn);
          }
        });
    active.putAll(latest);
    active.values().removeIf(turn -> !isActive(turn));
  }

  private boolean isActive(Alert turn) {
    return !Turns.isTest(turn) && selection.hasLevel(turn.getLevel());
  }

  private void post(Json.Content alerts) throws IOException {
    byte[] body =
        Json.toBytes(
            out -> {
              out.writeStartArray();
              alerts.writeTo(out);
              out.writeEndArray();
            });
    http.post(http.url("api/v2/alerts"), "application/json", body).orThrow();
  }

  private void write(Alert turn, String level, long endsAtMs, JsonGenerator out)
      throws IOException {
    out.writeStartObject();
    out.writeObjectFieldStart("labels");
    out.writeStringField("alertname", turn.getRule());
    out.writeStringField("severity", level);
    out.writeStringField("subject", Turns.subject(turn));
    out.writeStringField("pipeline", context.pipeline());
    out.writeEndObject();
    out.writeObjectFieldStart("annotations");
    out.writeStringField("summary", turn.getMessage());
    out.writeStringField("key", Turns.key(context.pipeline(), turn));
    if (turn.hasSuspect()) {
      out.writeStringField("suspect", turn.getSuspect());
    }
    out.writeEndObject();
    long startsAtMs = Math.min(turn.getSinceMs(), Math.min(endsAtMs, context.nowMs()));
    out.writeStringField("startsAt", Instant.ofEpochMilli(startsAtMs).toString());
    out.writeStringField("endsAt", Instant.ofEpochMilli(endsAtMs).toString());
    out.writeEndObject();
  }
}

package io.chainstitch.page;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import io.chainstitch.analytics.diagnosis.Illustration;
import io.chainstitch.analytics.diagnosis.PeriodComparison;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.DiagnosisWire.Diagnosis;
import io.chainstitch.proto.DiagnosisWire.Suspect;
import io.chainstitch.time.TimeRange;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The diagnoses of the gravest alerts. */
final class Diagnoses {
  static final int MAX_ALERTS = 20;

  private static final int MAX_SUSPECTS = 3;

  /** Chains that can be gone through more than once. */
  interface Chains {
    void forEach(Consumer<Chain> reader);
  }

  private final List<AlertPeriod> chosen;
  private final List<Diagnosis> diagnoses;
  private final List<Chain> examples = new ArrayList<>();

  /** Takes the alerts gravest first, and the time at which the last chain ended. */
  Diagnoses(List<AlertPeriod> alerts, Chains chains, long lastEndMs) {
    chosen =
        alerts.stream()
            .filter(alert -> !alert.alert().getKind().equals("input"))
            .limit(MAX_ALERTS)
            .toList();
    diagnoses = diagnose(chosen, chains, lastEndMs);
    Set<List<Object>> wanted = new HashSet<>();
    for (Diagnosis diagnosis : diagnoses) {
      for (Suspect suspect : diagnosis.getSuspectsList()) {
        suspect
            .getEvidence()
            .getExamplesList()
            .forEach(it -> wanted.add(List.of(it.getRootId(), it.getStartAtMs())));
      }
    }
    if (!wanted.isEmpty()) {
      chains.forEach(
          chain -> {
            if (chain.getPart() == 0
                && wanted.contains(List.of(chain.getRootId(), chain.getStartAtMs()))) {
              examples.add(chain);
            }
          });
    }
  }

  /** The chains that the diagnoses point to. */
  List<Chain> examples() {
    return examples;
  }

  void writeTo(PageData data) throws IOException {
    data.rows(
        Section.DIAGNOSES,
        IntStream.range(0, chosen.size()).boxed().toList(),
        (at, json) -> {
          json.writeStartObject();
          json.writeFieldName("alert");
          ProtoJson.write(chosen.get(at).alert(), json);
          ProtoJson.writeFields(diagnoses.get(at), json);
          json.writeEndObject();
        });
  }

  private static List<Diagnosis> diagnose(List<AlertPeriod> alerts, Chains chains, long lastEndMs) {
    if (alerts.isEmpty()) {
      return List.of();
    }
    // The alerts of one incident mostly share their period.
    Map<String, PeriodComparison> byPeriod = new HashMap<>();
    for (AlertPeriod alert : alerts) {
      TimeRange period = alert.period();
      long toMs =
          period.hasEnd() ? period.toMs() : Math.max(lastEndMs + 1, alert.alert().getWindowEndMs());
      byPeriod.putIfAbsent(
          period.toString(), new PeriodComparison(new TimeRange(period.fromMs(), toMs)));
    }
    chains.forEach(chain -> byPeriod.values().forEach(comparison -> comparison.add(chain)));
    List<Illustration> illustrations = new ArrayList<>();
    for (AlertPeriod alert : alerts) {
      Diagnosis ranked =
          requireNonNull(byPeriod.get(alert.period().toString())).diagnose(alert.alert());
      Iterable<Suspect> first = Iterables.limit(ranked.getSuspectsList(), MAX_SUSPECTS);
      illustrations.add(
          new Illustration(ranked.toBuilder().clearSuspects().addAllSuspects(first).build()));
    }
    chains.forEach(chain -> illustrations.forEach(illustration -> illustration.add(chain)));
    return illustrations.stream().map(Illustration::finish).toList();
  }
}

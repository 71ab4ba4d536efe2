package io.chainstitch.analytics.diagnosis;

import static java.util.Objects.requireNonNull;

import io.chainstitch.call.Services;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.DiagnosisWire.CallFigures;
import io.chainstitch.proto.DiagnosisWire.Change;
import io.chainstitch.proto.DiagnosisWire.Diagnosis;
import io.chainstitch.proto.DiagnosisWire.Evidence;
import io.chainstitch.proto.DiagnosisWire.ExampleChain;
import io.chainstitch.proto.DiagnosisWire.Suspect;
import io.chainstitch.time.TimeRange;
import io.chainstitch.top.Best;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;

/** Goes over the chains again, for each suspect's telling tag values and example chains. */
public final class Illustration {
  private static final int MAX_EXAMPLES = 3;
  private static final Comparator<ExampleChain> TIES =
      Comparator.comparingLong(ExampleChain::getStartAtMs)
          .thenComparing(ExampleChain::getRootId)
          .thenComparing(ExampleChain::getCallId);

  private final Diagnosis diagnosis;
  private final TimeRange period;
  private final Map<String, Exhibit> exhibits = new HashMap<>();

  public Illustration(Diagnosis diagnosis) {
    this.diagnosis = diagnosis;
    period = new TimeRange(diagnosis.getFromMs(), diagnosis.getToMs());
    for (Suspect suspect : diagnosis.getSuspectsList()) {
      exhibits.put(suspect.getHost(), new Exhibit(suspect.getEvidence()));
    }
  }

  public void add(Chain chain) {
    Map<Exhibit, ExampleChain> worst = new HashMap<>();
    for (Visit visit : Visit.allOf(chain)) {
      Exhibit received = exhibits.getOrDefault(visit.host, exhibits.get(visit.machine));
      if (received != null && visit.isIn(period) && received.isBad(visit)) {
        received.tags.add(visit.hop, true);
        worst.merge(received, exampleOf(chain, visit), received::worse);
      } else if (received != null && (visit.isIn(period) || visit.isOutside(period))) {
        received.tags.add(visit.hop, false);
      }
      // A caller that is blamed for its callees may have only the calls that it sent to show.
      Exhibit sent =
          exhibits.getOrDefault(visit.caller, exhibits.get(Services.callerHost(visit.hop)));
      if (sent != null && sent.evidence.getCalleesCount() > 0 && visit.isIn(period)) {
        worst.merge(sent, exampleOf(chain, visit), sent::worse);
      }
    }
    worst.forEach((exhibit, example) -> exhibit.examples.offer(example));
  }

  public Diagnosis finish() {
    Diagnosis.Builder whole = diagnosis.toBuilder();
    for (Suspect.Builder suspect : whole.getSuspectsBuilderList()) {
      Exhibit exhibit = requireNonNull(exhibits.get(suspect.getHost()));
      suspect
          .getEvidenceBuilder()
          .addAllTags(exhibit.tags.telling())
          .addAllExamples(exhibit.examples.toList());
    }
    return whole.build();
  }

  private static ExampleChain exampleOf(Chain chain, Visit visit) {
    return ExampleChain.newBuilder()
        .setRootId(chain.getRootId())
        .setStartAtMs(chain.getStartAtMs())
        .setTotalMs(chain.getTotalMs())
        .setCallId(visit.hop.getId())
        .setSelfMs(visit.hop.getSelfMs())
        .setError(visit.failed)
        .build();
  }

  /** What is gathered about one suspect. */
  private static final class Exhibit {
    final Evidence evidence;
    final TagContrast tags = new TagContrast();
    final Best<ExampleChain> examples = new Best<>(MAX_EXAMPLES, this::badness, TIES);

    Exhibit(Evidence evidence) {
      this.evidence = evidence;
    }

    /** Failed, where its errors grew; or nearer to the period's self time than to the usual one. */
    boolean isBad(Visit visit) {
      if (evidence.hasErrorsBeganMs() && visit.failedByItself()) {
        return true;
      }
      for (Change operation : evidence.getOperationsList()) {
        if (operation.getName().equals(visit.hop.getOperation())
            && operation.getBefore().getCalls() > 0) {
          return isSlow(visit, operation.getBefore(), operation.getDuring());
        }
      }
      return isSlow(visit, evidence.getBefore(), evidence.getDuring());
    }

    ExampleChain worse(ExampleChain one, ExampleChain other) {
      return badness(other) > badness(one) ? other : one;
    }

    private long badness(ExampleChain example) {
      boolean failure = example.getError() && evidence.hasErrorsBeganMs();
      // Of failures the first are the most telling.
      return failure
          ? Long.MAX_VALUE - Math.abs(example.getStartAtMs() - evidence.getErrorsBeganMs())
          : example.getSelfMs();
    }

    private static boolean isSlow(Visit visit, CallFigures before, CallFigures during) {
      return Contrast.isGrowth(before.getAvgSelfMs(), during.getAvgSelfMs())
          && visit.hop.getSelfMs() + 1
              > Math.sqrt((before.getAvgSelfMs() + 1) * (during.getAvgSelfMs() + 1));
    }
  }
}

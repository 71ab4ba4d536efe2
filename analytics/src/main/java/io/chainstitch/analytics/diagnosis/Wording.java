package io.chainstitch.analytics.diagnosis;

import io.chainstitch.proto.DiagnosisWire.CallFigures;
import io.chainstitch.proto.DiagnosisWire.Change;
import io.chainstitch.proto.DiagnosisWire.DiagnosisOrBuilder;
import io.chainstitch.proto.DiagnosisWire.EvidenceOrBuilder;
import io.chainstitch.proto.DiagnosisWire.Suspect;
import java.time.Instant;
import java.util.Locale;
import java.util.StringJoiner;

/** The sentences and numbers of a diagnosis, as people read them. */
public final class Wording {
  private Wording() {}

  /** Like {@code 1,510 ms} or {@code 4.2 ms}. */
  public static String ms(double ms) {
    return String.format(Locale.ROOT, ms < 10 && ms != Math.rint(ms) ? "%.1f ms" : "%,.0f ms", ms);
  }

  public static String percent(double share) {
    return String.format(Locale.ROOT, share > 0 && share < 0.1 ? "%.1f%%" : "%.0f%%", 100 * share);
  }

  static double round(double value) {
    return Math.rint(value * 100) / 100;
  }

  static String summary(DiagnosisOrBuilder diagnosis) {
    if (diagnosis.getSuspectsCount() > 0) {
      Suspect first = diagnosis.getSuspects(0);
      return "The likeliest cause is "
          + first.getHost()
          + ": "
          + first.getEvidence().getSummary()
          + ".";
    }
    return diagnosis.getQuietHostsCount() == 0
        ? "Nothing changed: no host's own time or errors grew by more than chance."
        : "No host's own time or errors grew by more than chance, but some get far fewer calls.";
  }

  static String summary(EvidenceOrBuilder evidence, boolean slower) {
    CallFigures before = evidence.getBefore();
    CallFigures during = evidence.getDuring();
    StringJoiner facts = new StringJoiner("; ");
    if (evidence.hasComparedWith()) {
      facts.add("it is new, and is compared with " + evidence.getComparedWith());
    }
    if (slower) {
      facts.add("its own time grew " + growth(before, during));
    } else if (evidence.getOperationsCount() > 0 && !evidence.hasErrorsBeganMs()) {
      Change operation = evidence.getOperations(0);
      facts.add(
          "its own time on "
              + operation.getName()
              + " grew "
              + growth(operation.getBefore(), operation.getDuring()));
    }
    if (evidence.hasErrorsBeganMs()) {
      facts.add(
          ("its own errors went from " + ownErrorShare(before) + " to " + ownErrorShare(during))
              + (" of its calls, beginning at "
                  + Instant.ofEpochMilli(evidence.getErrorsBeganMs())));
    }
    if (evidence.getCalleesCount() > 0) {
      facts.add("most of the hosts that it calls got slower, and for no other caller");
    }
    if (evidence.hasWaitedFor()) {
      facts.add("its requests queued for a pool that " + evidence.getWaitedFor() + " kept busy");
    }
    return facts.toString();
  }

  private static String growth(CallFigures before, CallFigures during) {
    return "from " + ms(before.getAvgSelfMs()) + " to " + ms(during.getAvgSelfMs()) + " a call";
  }

  private static String ownErrorShare(CallFigures calls) {
    return percent((double) calls.getOwnErrors() / Math.max(1, calls.getCalls()));
  }
}

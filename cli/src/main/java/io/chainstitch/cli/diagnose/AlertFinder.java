package io.chainstitch.cli.diagnose;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.page.AlertPeriod;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import io.chainstitch.time.TimeRange;
import java.util.Comparator;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds the alert of a rule that started last. The turns of each alert must come in order. */
final class AlertFinder {
  private static final Comparator<Alert> BY_START =
      Comparator.comparingLong(Alert::getSinceMs)
          .thenComparing(turn -> Subject.of(turn), Comparator.reverseOrder());

  private final String rule;
  private final @Nullable String subject;
  private final TimeRange starts;
  private final Set<String> rulesSeen = new TreeSet<>();
  private @Nullable Alert first;
  private Alert latest = Alert.getDefaultInstance();
  private long count;

  /**
   * Only alerts on the subject count, unless it is null, and only those that start in the range.
   */
  AlertFinder(String rule, @Nullable String subject, TimeRange starts) {
    this.rule = rule;
    this.subject = subject;
    this.starts = starts;
  }

  void add(Alert turn) {
    rulesSeen.add(turn.getRule());
    if (!turn.getRule().equals(rule)
        || !starts.contains(turn.getSinceMs())
        || !(subject == null || isOn(turn, subject))) {
      return;
    }
    count += turn.getState().equals("started") ? 1 : 0;
    int order = first == null ? 1 : BY_START.compare(turn, first);
    first = order > 0 ? turn : first;
    latest = order >= 0 ? turn : latest;
  }

  /** Says on standard error which alert it is. */
  AlertPeriod result() {
    if (first == null) {
      throw new CommandFailure(
          "there is no alert of the rule "
              + SafeText.quote(rule)
              + (subject == null ? "" : " on " + SafeText.quote(subject))
              + (starts.hasStart() || starts.hasEnd() ? " that starts between --from and --to" : "")
              + (rulesSeen.contains(rule) ? "" : Suggestions.didYouMean(rule, rulesSeen)));
    }
    AlertPeriod found = AlertPeriod.of(first, latest);
    ProgressLine.println(
        SafeText.escape("the alert of " + rule + " on " + Subject.of(first))
            + (found.period().hasEnd() ? "" : ", which is still open")
            + (count > 1
                ? ", the latest of " + count + "; pick another with --subject or --to"
                : ""));
    return found;
  }

  private static boolean isOn(Alert turn, String subject) {
    return subject.equals(Subject.of(turn).toString()) || subject.equals(turn.getService());
  }
}

package io.chainstitch.analytics.alerts;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.bytes.ByteWriter;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;

/** One rule on one subject. */
final class AlertTrackKey {
  static final Comparator<AlertTrackKey> ORDER =
      Comparator.<AlertTrackKey, String>comparing(key -> key.ruleName)
          .thenComparing(key -> key.subject);

  final String ruleName;
  final Subject subject;

  AlertTrackKey(String ruleName, Subject subject) {
    this.ruleName = ruleName;
    this.subject = subject;
  }

  /** The key of one of its pages in the {@link History}. */
  String ofPage(int page) {
    ByteWriter out = new ByteWriter();
    subject.writeTo(out.writeString(ruleName));
    return new String(out.writeVarLong(page).toByteArray(), StandardCharsets.ISO_8859_1);
  }
}

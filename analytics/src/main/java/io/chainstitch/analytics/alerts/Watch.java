package io.chainstitch.analytics.alerts;

import static io.chainstitch.options.YamlText.quoted;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.call.NamePattern;
import io.chainstitch.text.SafeText;
import java.util.function.Predicate;

/** What a rule watches: some hosts, links, services or operations. */
final class Watch {
  static final Watch ALL_HOSTS = parse(HostPattern.ALL);

  final boolean isOfNames;
  private final Predicate<Subject> covered;
  private final String yaml;

  private Watch(boolean isOfNames, Predicate<Subject> covered, String yaml) {
    this.isOfNames = isOfNames;
    this.covered = covered;
    this.yaml = yaml;
  }

  /** Reads {@code HOSTS} or {@code HOSTS -> HOSTS}. */
  static Watch parse(String text) {
    String[] ends = text.split("->|\u2192", -1);
    if (ends.length > 2 || ends[0].trim().isEmpty() || ends[ends.length - 1].trim().isEmpty()) {
      throw new IllegalArgumentException(
          SafeText.quote(text)
              + " is not a link; write it like 10.0.0.1 -> 10.0.0.2 or all -> all");
    }
    HostPattern dst = HostPattern.parse(ends[ends.length - 1].trim());
    if (ends.length == 1) {
      return new Watch(
          false, subject -> subject.isHost() && dst.matches(subject.dst()), quoted(dst.toString()));
    }
    HostPattern src = HostPattern.parse(ends[0].trim());
    return new Watch(
        false,
        subject -> subject.isLink() && src.matches(subject.src()) && dst.matches(subject.dst()),
        quoted(src + " -> " + dst));
  }

  static Watch ofServices(NamePattern service) {
    return new Watch(
        true,
        subject -> subject.isService() && service.matches(subject.service()),
        "{service: " + quoted(service.toString()) + "}");
  }

  static Watch ofOperations(NamePattern service, NamePattern operation) {
    return new Watch(
        true,
        subject ->
            subject.isOperation()
                && service.matches(subject.service())
                && operation.matches(subject.operation()),
        ("{service: " + quoted(service.toString()))
            + (", operation: " + quoted(operation.toString()) + "}"));
  }

  boolean covers(Subject subject) {
    return covered.test(subject);
  }

  String toYaml() {
    return yaml;
  }
}

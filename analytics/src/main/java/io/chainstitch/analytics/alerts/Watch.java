package io.chainstitch.analytics.alerts;

import static io.chainstitch.options.YamlText.quoted;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.call.Addresses;
import io.chainstitch.call.NamePattern;
import io.chainstitch.text.SafeText;
import java.util.function.Predicate;

/** What a rule watches: some hosts, links, services or operations. */
final class Watch {
  static final Watch ALL_HOSTS = parse(HostPattern.ALL);

  final boolean isOfNames;

  /** Whether it watches the calls to one port of a host. */
  final boolean namesPort;

  private final Predicate<Subject> covered;
  private final Predicate<Subject> wholes;
  private final String yaml;

  private Watch(Predicate<Subject> names, String yaml) {
    this.yaml = yaml;
    isOfNames = true;
    namesPort = false;
    covered = names;
    wholes = names;
  }

  private Watch(Predicate<Subject> callers, HostPattern dst, String text) {
    yaml = quoted(text);
    isOfNames = false;
    namesPort = dst.namesPort();
    covered = subject -> callers.test(subject) && dst.matches(subject.dst());
    wholes = subject -> callers.test(subject) && dst.matchesMachine(subject.dst());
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
      return new Watch(Subject::isHost, dst, dst.toString());
    }
    HostPattern src = HostPattern.parse(ends[0].trim());
    return new Watch(
        subject -> subject.isLink() && src.matchesMachine(subject.src()), dst, src + " -> " + dst);
  }

  static Watch ofServices(NamePattern service) {
    return new Watch(
        subject -> subject.isService() && service.matches(subject.service()),
        "{service: " + quoted(service.toString()) + "}");
  }

  static Watch ofOperations(NamePattern service, NamePattern operation) {
    return new Watch(
        subject ->
            subject.isOperation()
                && (service.matches(subject.service())
                    || service.matches(Addresses.withoutPort(subject.service())))
                && operation.matches(subject.operation()),
        ("{service: " + quoted(service.toString()))
            + (", operation: " + quoted(operation.toString()) + "}"));
  }

  boolean covers(Subject subject) {
    return covered.test(subject);
  }

  /** Whether it covers the subject, or the calls to one of its ports. */
  boolean coversPartOf(Subject subject) {
    return wholes.test(subject);
  }

  String toYaml() {
    return yaml;
  }
}

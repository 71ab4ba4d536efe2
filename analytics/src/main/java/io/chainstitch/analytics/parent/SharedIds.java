package io.chainstitch.analytics.parent;

import io.chainstitch.call.Details;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A parent with the child's {@code trace_id} rules out all others. Two different ids rule a parent
 * out only if both come from tracing headers: a proxy may have made a request id up.
 */
final class SharedIds implements Evidence {
  private final ParentIndex index;
  private final Map<String, List<Parent>> byId = new HashMap<>();

  SharedIds(ParentIndex index) {
    this.index = index;
    for (Parent parent : index.parents()) {
      String id = parent.call.details().traceId();
      if (!id.isEmpty()) {
        byId.computeIfAbsent(id, unused -> new ArrayList<>(1)).add(parent);
      }
    }
  }

  @Override
  public void weigh(List<Child> children) {
    if (!byId.isEmpty()) {
      children.forEach(this::weigh);
    }
  }

  @Override
  public @Nullable String explain(Child child, @Nullable Candidate candidate) {
    if (candidate != null) {
      return child.identified ? "the same trace_id" : null;
    }
    return child.ruledOut && child.candidates.isEmpty() ? "each has another trace_id" : null;
  }

  private void weigh(Child child) {
    Details details = child.call.details();
    String id = details.traceId();
    if (id.isEmpty()) {
      return;
    }
    List<Parent> same =
        index.containing(
            byId.getOrDefault(id, Collections.emptyList()), child, Child.MOST_CANDIDATES);
    if (!same.isEmpty()) {
      child.identified = true;
      child.candidates.clear();
      same.forEach(parent -> child.candidates.add(new Candidate(parent, child)));
      child.unweighed = same.size() < Child.MOST_CANDIDATES ? 0 : child.unweighed;
    } else if (isFromTracing(details)) {
      int before = child.candidates.size();
      child.ruledOut =
          child.candidates.removeIf(candidate -> isFromTracing(candidate.parent.call.details()));
      // As many of those that are not weighed will have another id.
      child.unweighed *= before == 0 ? 1 : (double) child.candidates.size() / before;
    }
  }

  /** Whether the two carry ids that cannot belong to one request. */
  static boolean forbid(Parent parent, Child child) {
    Details received = parent.call.details();
    Details sent = child.call.details();
    return isFromTracing(sent)
        && isFromTracing(received)
        && !sent.traceId().equals(received.traceId());
  }

  private static boolean isFromTracing(Details details) {
    return !details.traceId().isEmpty() && !details.traceIdIsRequestId();
  }
}

package io.chainstitch.analytics.parent;

import io.chainstitch.call.Call;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call and its likeliest parent. It keeps its host's whole step alive. */
public final class Choice {
  private final Child sent;

  /** The call itself, or the first of its stretch. */
  private final Child judged;

  private final double confidence;
  private final boolean headless;
  private final Weighing weighing;

  /** A parent that was weighed, and the chance that it is the true one. */
  public final class Rival {
    private final Candidate candidate;

    private Rival(Candidate candidate) {
      this.candidate = candidate;
    }

    public Call parent() {
      return candidate.parent.call;
    }

    public double confidence() {
      return candidate.confidence;
    }

    public boolean isChosen() {
      return candidate == judged.chosen;
    }

    /** What speaks for it or against it, besides timing. */
    public List<String> evidence() {
      return weighing.explain(judged, candidate);
    }

    /** What was added to the parent's times, to bring them to its callee's clock. */
    public long movedUs() {
      return candidate.parent.movedUs;
    }
  }

  Choice(Child sent, Child judged, double confidence, boolean headless, Weighing weighing) {
    this.sent = sent;
    this.judged = judged;
    this.confidence = confidence;
    this.headless = headless;
    this.weighing = weighing;
  }

  public Call call() {
    return sent.call;
  }

  /** Null for a root. */
  public @Nullable Call parent() {
    return judged.chosen == null ? null : judged.chosen.parent.call;
  }

  public double confidence() {
    return confidence;
  }

  public boolean isOverlong() {
    return sent.overlong;
  }

  /** Whether it is a root although the calls that its host sends usually have a parent. */
  public boolean isHeadless() {
    return headless;
  }

  /** Whether it is a root that a host which serves requests made for none of them. */
  public boolean isOwn() {
    return judged.chosen == null && judged.ownAsRoot;
  }

  /** What was added to the call's times, to bring them to its caller's clock. */
  public long movedUs() {
    return sent.movedUs;
  }

  /** Why it is a root, where there is more to say than that no call contains it. */
  public List<String> evidenceForRoot() {
    return weighing.explain(judged, null);
  }

  /** Every parent that was searched, the chosen one too, with the likeliest first. */
  public List<Rival> rivals() {
    List<Rival> rivals = new ArrayList<>();
    for (Candidate candidate : judged.candidates) {
      rivals.add(new Rival(candidate));
    }
    rivals.sort(Comparator.comparingDouble(Rival::confidence).reversed());
    return rivals;
  }
}

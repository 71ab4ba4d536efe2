package io.chainstitch.analytics.parent;

import io.chainstitch.call.Call;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call and its likeliest parent. */
public final class Choice {
  private final Child child;
  private final double confidence;
  private final boolean headless;

  /** A parent that was weighed, and the chance that it is the true one. */
  public static final class Rival {
    private final Call parent;
    private final double confidence;

    private Rival(Call parent, double confidence) {
      this.parent = parent;
      this.confidence = confidence;
    }

    public Call parent() {
      return parent;
    }

    public double confidence() {
      return confidence;
    }
  }

  Choice(Child child, double confidence, boolean headless) {
    this.child = child;
    this.confidence = confidence;
    this.headless = headless;
  }

  public Call call() {
    return child.call;
  }

  /** Null for a root. */
  public @Nullable Call parent() {
    return child.chosen == null ? null : child.chosen.parent.call;
  }

  public double confidence() {
    return confidence;
  }

  public boolean isOverlong() {
    return child.overlong;
  }

  /** Whether it is a root although the calls that its host sends usually have a parent. */
  public boolean isHeadless() {
    return headless;
  }

  /** Every parent that was weighed, the chosen one too, with the likeliest first. */
  public List<Rival> rivals() {
    List<Rival> rivals = new ArrayList<>();
    for (Candidate candidate : child.candidates) {
      rivals.add(new Rival(candidate.parent.call, candidate.confidence));
    }
    rivals.sort(Comparator.comparingDouble(Rival::confidence).reversed());
    return rivals;
  }
}

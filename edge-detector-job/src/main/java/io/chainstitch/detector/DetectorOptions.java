package io.chainstitch.detector;

import io.chainstitch.formats.Sources;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.options.SourceOptions;
import io.chainstitch.options.Topic;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** The options that only the detector takes. */
final class DetectorOptions {
  @Mixin RuleOptions rule;
  @Mixin SourceOptions input;
  @Mixin JoinOptions joins;

  private @Nullable Sources sources;

  /** What the detector reads. The files that the options name are read once. */
  static Sources sources(JobOptions options) {
    DetectorOptions own = options.own(DetectorOptions.class);
    if (own.sources == null) {
      own.sources = Sources.of(own.input, options.pipeline().topic(Topic.CALLS));
    }
    return own.sources;
  }
}

package io.chainstitch.options;

import picocli.CommandLine.Mixin;

/**
 * The groups of options that belong to one job or another. Their options are the keys of the one
 * file that serves all jobs, so any job can tell another's key from a slip.
 */
public final class EveryJob {
  @Mixin RuleOptions rule;
  @Mixin SourceOptions sources;
  @Mixin JoinOptions joins;
  @Mixin AnalyticsOptions analytics;
  @Mixin DestinationOptions destinations;
  @Mixin NetworkOptions network;
}

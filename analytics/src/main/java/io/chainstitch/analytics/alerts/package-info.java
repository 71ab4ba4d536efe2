/**
 * Alert rules, and the judging of windows by them.
 *
 * <p>Read {@link AlertRule}, then {@link AlertTrack}, which follows one rule on one subject, with
 * its {@link Baseline} or {@link DailyBaseline}. {@link Judge} holds the tracks of a shard, and
 * {@link TrafficJudge} those for which silence is 0 calls. {@link Alerts} runs them in the job, and
 * {@link DirectAlerts} in one thread. {@link RuleFile} reads rules.
 */
package io.chainstitch.analytics.alerts;

package io.chainstitch.export.dingtalk;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.HttpSettings;
import io.chainstitch.export.api.Target;
import io.chainstitch.export.channels.ChannelKind;
import io.chainstitch.export.channels.Limits;
import io.chainstitch.export.channels.Pager;
import io.chainstitch.export.channels.Selection;
import io.chainstitch.options.Secret;

/** {@code dingtalk=https://oapi.dingtalk.com/robot/send?access_token=TOKEN#secret=SECRET}. */
public final class DingTalkKind implements ChannelKind {
  /** A robot takes 20 a minute, and is shut out for ten minutes if it is sent more. */
  private static final int PER_MINUTE = 18;

  /** A robot takes 20,000. The rest is for the key. */
  private static final int MAX_BYTES = 18_000;

  @Override
  public String name() {
    return "dingtalk";
  }

  @Override
  public Destination.Factory configure(Target target) {
    Selection selection = new Selection(target);
    Limits limits = new Limits(target, PER_MINUTE, MAX_BYTES);
    if (limits.maxBytes() > MAX_BYTES) {
      throw target.error("max-bytes can be at most " + MAX_BYTES);
    }
    HttpSettings http = new HttpSettings(target);
    Secret secret = target.secret("secret");
    return context ->
        new Pager(context, selection, limits, new Robot(http.open(), secret, context::nowMs))
            .restored();
  }
}

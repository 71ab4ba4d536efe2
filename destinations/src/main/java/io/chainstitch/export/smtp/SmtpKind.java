package io.chainstitch.export.smtp;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Target;
import io.chainstitch.export.channels.ChannelKind;
import io.chainstitch.export.channels.Limits;
import io.chainstitch.export.channels.Pager;
import io.chainstitch.export.channels.Selection;

/** {@code smtp=smtp://HOST:PORT?from=A&to=B}. */
public final class SmtpKind implements ChannelKind {
  private static final int PER_MINUTE = 20;
  private static final int MAX_BYTES = 100_000;

  @Override
  public String name() {
    return "smtp";
  }

  @Override
  public Destination.Factory configure(Target target) {
    Selection selection = new Selection(target);
    Limits limits = new Limits(target, PER_MINUTE, MAX_BYTES);
    MailSettings settings = new MailSettings(target);
    return context ->
        new Pager(context, selection, limits, new Mailer(settings, context, limits.maxBytes()))
            .restored();
  }
}

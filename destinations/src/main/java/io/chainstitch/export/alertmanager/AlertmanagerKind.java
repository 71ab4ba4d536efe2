package io.chainstitch.export.alertmanager;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.HttpSettings;
import io.chainstitch.export.api.Target;
import io.chainstitch.export.channels.ChannelKind;
import io.chainstitch.export.channels.Selection;

/** {@code alertmanager=http://HOST:9093}. */
public final class AlertmanagerKind implements ChannelKind {
  @Override
  public String name() {
    return "alertmanager";
  }

  /** An alert that started before this export did must be kept active too. */
  @Override
  public boolean rebuildsState() {
    return true;
  }

  @Override
  public Destination.Factory configure(Target target) {
    Selection selection = new Selection(target);
    HttpSettings http = new HttpSettings(target);
    return context -> new Alertmanager(context, selection, http.open()).restored();
  }
}

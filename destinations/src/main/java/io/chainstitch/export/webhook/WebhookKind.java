package io.chainstitch.export.webhook;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Http;
import io.chainstitch.export.api.HttpSettings;
import io.chainstitch.export.api.Target;
import io.chainstitch.export.channels.ChannelKind;
import io.chainstitch.export.channels.Limits;
import io.chainstitch.export.channels.Messenger;
import io.chainstitch.export.channels.Notice;
import io.chainstitch.export.channels.Pager;
import io.chainstitch.export.channels.Selection;
import io.chainstitch.export.channels.WebPort;
import java.io.IOException;
import okhttp3.Request;

/** {@code webhook=URL#template=FILE&header.NAME=VALUE}. */
public final class WebhookKind implements ChannelKind {
  private static final int PER_MINUTE = 30;
  private static final int MAX_BYTES = 30_000;

  @Override
  public String name() {
    return "webhook";
  }

  @Override
  public Destination.Factory configure(Target target) {
    Selection selection = new Selection(target);
    Limits limits = new Limits(target, PER_MINUTE, MAX_BYTES);
    HttpSettings http = new HttpSettings(target);
    BodyTemplate body = new BodyTemplate(target);
    return context ->
        new Pager(context, selection, limits, new Webhook(http.open(), body)).restored();
  }

  private static final class Webhook implements Messenger {
    private final Http http;
    private final BodyTemplate body;

    Webhook(Http http, BodyTemplate body) {
      this.http = http;
      this.body = body;
    }

    @Override
    public void check() throws IOException {
      WebPort.checkOpen(http.url());
    }

    @Override
    public void deliver(Notice notice) throws IOException {
      Request.Builder request = new Request.Builder().url(http.url()).post(body.fill(notice));
      http.send(request.header("Idempotency-Key", notice.key())).orThrow();
    }

    @Override
    public void close() {
      http.close();
    }
  }
}

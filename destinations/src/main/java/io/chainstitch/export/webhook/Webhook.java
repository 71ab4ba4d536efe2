package io.chainstitch.export.webhook;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.channels.Messenger;
import io.chainstitch.export.channels.Notice;
import io.chainstitch.export.channels.Pager;
import io.chainstitch.export.channels.WebPort;
import io.chainstitch.http.Http;
import io.chainstitch.http.HttpSettings;
import io.chainstitch.http.Target;
import java.io.IOException;
import okhttp3.Request;

/** {@code webhook=URL#template=FILE&header.NAME=VALUE}. */
public final class Webhook implements Messenger {
  private static final int PER_MINUTE = 30;
  private static final int MAX_BYTES = 30_000;

  private final Http http;
  private final BodyTemplate body;

  private Webhook(Http http, BodyTemplate body) {
    this.http = http;
    this.body = body;
  }

  public static Destination.Factory setUp(Target target) {
    HttpSettings http = new HttpSettings(target);
    BodyTemplate body = new BodyTemplate(target);
    return Pager.setUp(
        target, PER_MINUTE, MAX_BYTES, (context, notices) -> new Webhook(http.open(), body));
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

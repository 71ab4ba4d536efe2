package io.chainstitch.http;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.chainstitch.http.SuspectException.Suspect;
import io.chainstitch.options.UsageException;
import io.chainstitch.time.Durations;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.util.Collections;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLException;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.ConnectionSpec;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/** Requests to one server, with its credentials. Each has a time limit and can be interrupted. */
public final class Http implements AutoCloseable {
  private static final int MAX_REPLY_BYTES = 16 << 20;
  private static final int MAX_IDLE_CONNECTIONS = 64;

  private final HttpSettings settings;
  private final OkHttpClient client;

  /** A thread that waits on a socket cannot be interrupted, so these wait in the caller's place. */
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("http-%d").build());

  private volatile HttpUrl url;

  Http(HttpSettings settings) {
    this.settings = settings;
    url = HttpUrl.get(settings.url.reveal());
    OkHttpClient.Builder builder =
        new OkHttpClient.Builder()
            .callTimeout(settings.timeoutMs, MILLISECONDS)
            // Shorter, so that a name's other addresses get their turn.
            .connectTimeout(Math.max(1, settings.timeoutMs / 3), MILLISECONDS)
            .readTimeout(0, MILLISECONDS)
            .writeTimeout(0, MILLISECONDS)
            .connectionPool(new ConnectionPool(MAX_IDLE_CONNECTIONS, 5, MINUTES))
            // A redirect would turn a POST into a GET, or take the headers to another host.
            .followRedirects(false);
    if (!url.isHttps()) {
      builder.connectionSpecs(Collections.singletonList(ConnectionSpec.CLEARTEXT));
    } else if (settings.tls.isCustom()) {
      builder.sslSocketFactory(settings.tls.sockets(), settings.tls.trust());
    }
    client = builder.build();
  }

  public long timeoutMs() {
    return settings.timeoutMs;
  }

  /** The URL as it was given, with its secrets read anew. */
  public HttpUrl url() {
    try {
      url = HttpUrl.get(settings.url.reveal());
    } catch (UsageException | IllegalArgumentException e) {
      // A secret's file is being replaced, so the last URL stands.
    }
    return url;
  }

  /** That URL with a path such as {@code api/v2/spans} after it, unless it already ends so. */
  public HttpUrl url(String path) {
    HttpUrl base = url();
    return base.encodedPath().endsWith("/" + path)
        ? base
        : base.newBuilder().addPathSegments(path).build();
  }

  public Reply get(HttpUrl to) throws IOException {
    return send(new Request.Builder().url(to));
  }

  public Reply post(HttpUrl to, String contentType, byte[] body) throws IOException {
    return send(
        new Request.Builder().url(to).post(RequestBody.create(body, MediaType.get(contentType))));
  }

  /** Gives the reply whatever its status, and throws only if there is none. */
  public Reply send(Request.Builder request) throws IOException {
    request.header("User-Agent", "chainstitch");
    try {
      settings.headers().forEach(request::header);
    } catch (UsageException e) {
      // A secret's file may be gone for a moment while it is replaced.
      throw new IOException(e.getMessage(), e);
    }
    Call call = client.newCall(request.build());
    try {
      return threads.submit(() -> replyTo(call)).get();
    } catch (InterruptedException e) {
      call.cancel();
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof InterruptedIOException) {
        throw new SuspectException(
            "no answer within " + Durations.format(settings.timeoutMs), Suspect.EITHER);
      }
      throw new IOException(explain(e.getCause()), e);
    }
  }

  @Override
  public void close() {
    threads.shutdown();
    client.connectionPool().evictAll();
  }

  private static String explain(@Nullable Throwable failure) {
    if (failure instanceof UnknownHostException) {
      return "the host's name is not known";
    } else if (failure instanceof ConnectException) {
      return "nothing answers there; check the host and port";
    } else if (failure instanceof SSLException) {
      return "TLS failed: "
          + failure.getMessage()
          + "; if the server's certificate is of your own authority, add #ca=FILE.pem";
    }
    return "the request failed: " + failure;
  }

  private static Reply replyTo(Call call) throws IOException {
    try (Response response = call.execute()) {
      return new Reply(
          response.code(), response.headers(), response.peekBody(MAX_REPLY_BYTES).bytes());
    }
  }
}

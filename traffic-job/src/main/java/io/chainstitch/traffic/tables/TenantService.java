package io.chainstitch.traffic.tables;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.RateLimiter;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.chainstitch.http.Http;
import io.chainstitch.http.HttpSettings;
import io.chainstitch.http.Reply;
import io.chainstitch.http.Secrets;
import io.chainstitch.http.Target;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Future;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import okhttp3.HttpUrl;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks an HTTP service {@code URL?address=A} or {@code URL?vni=N}, the heaviest first. It answers
 * {@code {"tenant": NAME}}, or 404. Both are cached; a failure is not.
 */
public final class TenantService implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TenantService.class);
  private static final int MOST_CACHED = 250_000;
  private static final int CACHE_MINUTES = 30;
  private static final int MAX_NAME_CHARS = 256;

  /** Where the service is, and how hard it may be pressed. */
  public static final class Settings implements Serializable {
    private static final long serialVersionUID = 1L;

    final HttpSettings http;
    final Secrets secrets;
    final int timeoutMs;
    final int inFlight;

    public Settings(String url, long timeoutMs, int inFlight) {
      this.timeoutMs = (int) Math.min(Integer.MAX_VALUE, timeoutMs);
      Target target = new Target("--tenant-lookup", url);
      target.setDefault("timeout", this.timeoutMs + "ms");
      http = new HttpSettings(target);
      secrets = target.secrets();
      target.checkNoOtherSettings();
      this.inFlight = inFlight;
    }
  }

  private final Settings settings;
  private final Http http;
  private final ThreadPoolExecutor requests;
  private final ScheduledThreadPoolExecutor deadlines;
  private final RateLimiter warnings = RateLimiter.create(1 / 60.0);
  private final ConcurrentMap<String, CompletableFuture<Optional<String>>> answers =
      CacheBuilder.newBuilder()
          .maximumSize(MOST_CACHED)
          .expireAfterWrite(CACHE_MINUTES, MINUTES)
          .<String, CompletableFuture<Optional<String>>>build()
          .asMap();

  TenantService(Settings settings) {
    this.settings = settings;
    http = settings.http.open();
    ThreadFactory threads =
        new ThreadFactoryBuilder().setDaemon(true).setNameFormat("tenant-lookup-%d").build();
    requests =
        new ThreadPoolExecutor(
            settings.inFlight,
            settings.inFlight,
            0,
            MINUTES,
            new PriorityBlockingQueue<>(),
            threads);
    deadlines = new ScheduledThreadPoolExecutor(1, threads);
    deadlines.setRemoveOnCancelPolicy(true);
  }

  CompletableFuture<Optional<String>> get(String key, String value, long weight) {
    Request request = new Request(key, value, weight);
    CompletableFuture<Optional<String>> known = answers.putIfAbsent(request.query, request.answer);
    if (known == null) {
      requests.execute(request);
    }
    return known != null ? known : request.answer;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Its last step cannot fail.
  CompletableFuture<Boolean> whenDoneOrLate(List<? extends CompletableFuture<?>> awaited) {
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    Future<?> deadline =
        deadlines.schedule(() -> over.complete(false), settings.timeoutMs, MILLISECONDS);
    CompletableFuture.allOf(awaited.toArray(new CompletableFuture<?>[0]))
        .handle((none, failure) -> over.complete(true) && deadline.cancel(false));
    return over;
  }

  @Override
  public void close() {
    requests.shutdownNow();
    deadlines.shutdownNow();
    http.close();
  }

  private Optional<String> fetch(String key, String value) throws IOException {
    HttpUrl url = http.url().newBuilder().addQueryParameter(key, value).build();
    Reply reply =
        http.send(new okhttp3.Request.Builder().url(url).header("Accept", "application/json"));
    if (reply.status() == 404) {
      return Optional.empty();
    }
    JsonNode tenant = reply.orWait().json().path("tenant");
    if (!tenant.isValueNode() || tenant.asText().length() > MAX_NAME_CHARS) {
      throw new IOException("its answer is not like {\"tenant\": \"NAME\"}");
    }
    return Optional.of(tenant.asText("")).filter(name -> !name.isEmpty());
  }

  private final class Request implements Runnable, Comparable<Request> {
    final String key;
    final String value;
    final String query;
    final long weight;
    final long askedAtNs = System.nanoTime();
    final CompletableFuture<Optional<String>> answer = new CompletableFuture<>();

    Request(String key, String value, long weight) {
      this.key = key;
      this.value = value;
      query = key + "=" + value;
      this.weight = weight;
    }

    @Override
    public void run() {
      try {
        if (System.nanoTime() - askedAtNs > MILLISECONDS.toNanos(settings.timeoutMs)) {
          throw new IOException("it is too slow for all that there is to ask");
        }
        answer.complete(fetch(key, value));
      } catch (IOException | RuntimeException e) {
        if (warnings.tryAcquire()) {
          String cause = settings.secrets.scrub(String.valueOf(e.getMessage()));
          LOG.warn("--tenant-lookup has not named {}: {}", query, cause);
        }
        answers.remove(query, answer);
        answer.completeExceptionally(e);
      }
    }

    @Override
    public int compareTo(Request other) {
      return Long.compare(other.weight, weight);
    }
  }
}

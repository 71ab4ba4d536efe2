package io.chainstitch.wire.kafka;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;
import java.util.Map;

/** Finds the first error in a reply, and what else is of use in it. */
final class Replies {
  /** The reply's layout is not known here, so neither is the outcome. */
  static final int UNREAD = Integer.MIN_VALUE;

  /** A fetch that has only waited. */
  static final int NOTHING = Integer.MIN_VALUE + 1;

  private static final int MAX_TOPICS = 4096;

  private Replies() {}

  /** Gives an error code, 0 for none, {@link #UNREAD} or {@link #NOTHING}. */
  static int read(Api api, Body body, Exchange exchange, Map<Long, String> topics) {
    body.skipTags();
    switch (api.key) {
      case Api.PRODUCE:
        return partitions(api, body, exchange);
      case Api.OFFSET_COMMIT:
        return partitions(api, body.skip(api.version >= 3 ? 4 : 0), exchange);
      case Api.FETCH:
        body.skip(api.version >= 1 ? 4 : 0);
        int error = api.version >= 7 ? body.int16() : 0;
        return error != 0 ? error : partitions(api, body.skip(api.version >= 7 ? 4 : 0), exchange);
      case Api.SHARE_FETCH:
        return sharedFetch(api, body);
      case Api.METADATA:
        if (api.version >= 10) {
          learnTopics(body, topics);
        }
        return 0;
      default:
        return api.errorAt() < 0 ? UNREAD : body.skip(api.errorAt()).int16();
    }
  }

  /** A list of topics, each with a list of partitions that start with an index and an error. */
  private static int partitions(Api api, Body body, Exchange exchange) {
    boolean hasRecords = false;
    for (int topics = body.count(); topics > 0 && !body.isEmpty(); topics--) {
      body.topic(api);
      for (int partitions = body.count(); partitions > 0 && !body.isEmpty(); partitions--) {
        int error = body.skip(Integer.BYTES).int16();
        if (error != 0) {
          return error;
        } else if (api.key == Api.PRODUCE) {
          skipProduced(api.version, body);
        } else if (api.key == Api.FETCH && takeFetched(api, body) && !hasRecords) {
          hasRecords = true;
          Records.read(body.part, exchange.replyValues(), null);
        }
        body.skipTags();
      }
      body.skipTags();
    }
    return api.key == Api.FETCH && !hasRecords ? NOTHING : 0;
  }

  private static void skipProduced(int version, Body body) {
    // The offset, the time of appending, and the log's start.
    body.skip(Long.BYTES * (version >= 5 ? 3L : version >= 2 ? 2L : 1L));
    if (version >= 8) {
      for (int errors = body.count(); errors > 0 && !body.isEmpty(); errors--) {
        body.skip(Integer.BYTES).string();
        body.skipTags();
      }
      body.string();
    }
  }

  /** Says whether the partition has records. */
  private static boolean takeFetched(Api api, Body body) {
    // Three offsets, the aborted transactions, and the preferred replica.
    body.skip(Long.BYTES * (api.version >= 5 ? 3L : api.version >= 4 ? 2L : 1L));
    for (int aborted = api.version >= 4 ? body.count() : 0;
        aborted > 0 && !body.isEmpty();
        aborted--) {
      body.skip(2L * Long.BYTES).skipTags();
    }
    int size = body.skip(api.version >= 11 ? Integer.BYTES : 0).count();
    body.take(size);
    return size > 0;
  }

  private static int sharedFetch(Api api, Body body) {
    int error = body.skip(api.errorAt()).int16();
    body.string();
    for (int topics = body.skip(Integer.BYTES).count();
        topics > 0 && error == 0 && !body.isEmpty();
        topics--) {
      int partitions = body.skip(Scalars.UUID_BYTES).count();
      for (; partitions > 0 && error == 0 && !body.isEmpty(); partitions--) {
        // Two errors with their messages, and the leader, come before the records.
        error = body.skip(Integer.BYTES).int16();
        body.string();
        body.skip(Short.BYTES).string();
        body.skip(Long.BYTES).skipTags();
        if (body.count() > 0) {
          return error;
        }
        body.count();
        body.skipTags();
      }
      body.skipTags();
    }
    return error == 0 ? NOTHING : error;
  }

  /** Newer requests name a topic only by its id. */
  private static void learnTopics(Body body, Map<Long, String> topics) {
    for (int brokers = body.skip(Integer.BYTES).count();
        brokers > 0 && !body.isEmpty();
        brokers--) {
      body.skip(Integer.BYTES).string();
      body.skip(Integer.BYTES).string();
      body.skipTags();
    }
    body.string();
    for (int left = body.skip(Integer.BYTES).count(); left > 0 && !body.isEmpty(); left--) {
      String name = name(body.skip(Short.BYTES).string());
      Bytes id = body.take(Scalars.UUID_BYTES);
      if (topics.size() == MAX_TOPICS) {
        topics.clear();
      }
      if (id.size() == Scalars.UUID_BYTES) {
        topics.put(id.i64(0), name);
      }
      for (int partitions = body.skip(1).count(); partitions > 0 && !body.isEmpty(); partitions--) {
        // An error, the index, the leader and its epoch, and three lists of brokers.
        body.skip(14);
        for (int list = 0; list < 3; list++) {
          body.skip((long) Integer.BYTES * body.count());
        }
        body.skipTags();
      }
      body.skip(Integer.BYTES).skipTags();
    }
  }

  static String name(Bytes topic) {
    return Text.isName(topic, 0, topic.size()) ? topic.text() : "";
  }
}

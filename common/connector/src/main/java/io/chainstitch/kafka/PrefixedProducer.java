package io.chainstitch.kafka;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.streaming.connectors.kafka.FlinkKafkaProducer;
import org.apache.flink.streaming.connectors.kafka.KafkaSerializationSchema;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.protocol.Errors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Flink's transactional producer with {@link TransactionalIds} of the pipeline's own. Its state is
 * Flink's, unchanged. A restore ends the saved transactions under the ids that they have, and only
 * then moves to the new ones.
 */
abstract class PrefixedProducer<T> extends FlinkKafkaProducer<T> {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(PrefixedProducer.class);

  private final TransactionalIds ids;

  private transient boolean startsAfresh;
  private transient boolean commitDenied;

  PrefixedProducer(
      String topic, KafkaSerializationSchema<T> records, Properties config, TransactionalIds ids) {
    super(topic, records, config, Semantic.EXACTLY_ONCE);
    this.ids = ids;
  }

  /** Whether the ACLs kept the restore from committing one of the saved transactions. */
  final boolean wasCommitDenied() {
    return commitDenied;
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    ListState<NextTransactionalIdHint> hint =
        context
            .getOperatorStateStore()
            .getUnionListState(
                new ListStateDescriptor<>(
                    "next-transactional-id-hint-v2", new NextTransactionalIdHintSerializer()));
    // With no hint, Flink would abort what a forerunner left open, under ids of its own making.
    startsAfresh = Iterables.isEmpty(hint.get());
    if (startsAfresh) {
      hint.add(new NextTransactionalIdHint(0, 0));
    }
    super.initializeState(context);
  }

  @Override
  protected final Optional<KafkaTransactionContext> initializeUserContext() {
    userContext = super.initializeUserContext();
    Set<String> own = ids.renamed(contextIds());
    if (startsAfresh) {
      abortAndUse(Sets.difference(ids.ofForerunner(getRuntimeContext()), own));
    }
    abortAndUse(own);
    return userContext;
  }

  @Override
  protected final void finishRecoveringContext(Collection<KafkaTransactionState> handled) {
    Set<String> own = ids.renamed(contextIds());
    if (own.equals(contextIds())) {
      super.finishRecoveringContext(handled);
    } else {
      ifAllowed(() -> super.finishRecoveringContext(handled));
      abortAndUse(own);
    }
  }

  /**
   * Brokers forget an unused transactional id, after a week by default, and ACLs may no longer
   * cover it. Flink takes either for a failure, and so could never restore an older savepoint.
   */
  @Override
  protected final void recoverAndCommit(KafkaTransactionState transaction) {
    try {
      commitDenied |= !ifAllowed(() -> super.recoverAndCommit(transaction));
    } catch (KafkaException e) {
      if (!Mistakes.tellsOf(e, Errors.INVALID_PRODUCER_ID_MAPPING)) {
        throw e;
      }
      LOG.warn("The brokers no longer know {}, so it cannot be committed again", transaction);
    }
  }

  @Override
  protected final void recoverAndAbort(KafkaTransactionState transaction) {
    ifAllowed(() -> super.recoverAndAbort(transaction));
  }

  /** Aborts what is open under these ids, and takes the next transactions' ids from them. */
  private void abortAndUse(Set<String> pool) {
    userContext = Optional.of(new KafkaTransactionContext(pool));
    super.finishRecoveringContext(Collections.emptyList());
  }

  /** Flink shows a context's ids only in its stored form. */
  private Set<String> contextIds() {
    try {
      DataOutputSerializer out = new DataOutputSerializer(1_024);
      new ContextStateSerializer().serialize(userContext.get(), out);
      DataInputDeserializer in = new DataInputDeserializer(out.wrapAsByteBuffer());
      Set<String> pool = new HashSet<>();
      for (int left = in.readInt(); left > 0; left--) {
        pool.add(in.readUTF());
      }
      return pool;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean ifAllowed(Runnable useOfOldIds) {
    try {
      useOfOldIds.run();
      return true;
    } catch (KafkaException e) {
      if (!Mistakes.isCausedBy(e, TransactionalIdAuthorizationException.class)) {
        throw e;
      }
      LOG.info("The ACLs do not cover an earlier job's transactional ids, so they are left alone");
      return false;
    }
  }
}

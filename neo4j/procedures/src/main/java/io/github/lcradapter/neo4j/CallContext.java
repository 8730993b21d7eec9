package io.github.lcradapter.neo4j;

import java.util.concurrent.atomic.LongAdder;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;

/** One call of a procedure or function. It chooses between the sidecar and the fallback. */
public final class CallContext {
  /** How many relationships or rows may be read between two calls of {@link #checkOpen}. */
  static final int STEPS_PER_CHECK = 4096;

  /** A question that any evaluator can answer. */
  interface Question<T> {
    T ask(Evaluator evaluator) throws CannotAnswerException;
  }

  final Database database;
  final KernelTransaction transaction;
  private boolean counted;

  CallContext(Database database, KernelTransaction transaction) {
    this.database = database;
    this.transaction = transaction;
  }

  /** Throws if the transaction has been terminated or has timed out. */
  void checkOpen() {
    transaction.assertOpen();
  }

  boolean canSeeWholeGraph() {
    AccessMode mode = transaction.securityContext().mode();
    return mode.allowsTraverseAllLabels() && mode.allowsTraverseAllRelTypes();
  }

  private boolean hasChangedRelationships() {
    TxStateHolder holder = (TxStateHolder) transaction;
    return holder.hasTxStateWithChanges()
        && !holder.txState().addedAndRemovedRelationships().isEmpty();
  }

  <T> T answer(PathPattern pattern, Question<T> question) {
    try {
      if (!canSeeWholeGraph()) {
        throw new CannotAnswerException("the user may not see the whole graph");
      }
      if (hasChangedRelationships()) {
        throw new CannotAnswerException("the transaction has uncommitted changes to relationships");
      }
      SidecarEvaluator sidecar = new SidecarEvaluator(this, database.caches.current(pattern));
      T answer = question.ask(UniquenessFilter.wrap(sidecar, this, pattern));
      if (sidecar.used) {
        countOnce(database.sidecarCalls);
      }
      return answer;
    } catch (CannotAnswerException reason) {
      return fallBack(pattern, question, reason);
    }
  }

  private <T> T fallBack(PathPattern pattern, Question<T> question, CannotAnswerException reason) {
    if (!database.fallback) {
      throw new IllegalStateException(
          "the sidecar cannot answer, and lcr.fallback is false: " + reason.getMessage());
    }
    database.lastFallback = reason.getMessage();
    countOnce(database.fallbackCalls);
    Evaluator local = new LocalEvaluator(this, pattern.walk);
    try {
      return question.ask(UniquenessFilter.wrap(local, this, pattern));
    } catch (CannotAnswerException impossible) {
      throw new AssertionError("a traversal always answers", impossible);
    }
  }

  private void countOnce(LongAdder calls) {
    if (!counted) {
      counted = true;
      calls.increment();
    }
  }
}

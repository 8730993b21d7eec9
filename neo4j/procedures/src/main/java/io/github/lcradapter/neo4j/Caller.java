package io.github.lcradapter.neo4j;

import java.util.concurrent.atomic.LongAdder;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;

/** One call of a procedure or function. It decides who answers. */
public final class Caller {
  /** How many relationships or rows may pass between two looks at whether to stop. */
  static final int WORK_PER_CHECK = 4096;

  /** A question that the sidecar and a traversal can both answer. */
  interface Question<T> {
    T put(Answerer answerer) throws Unanswered;
  }

  final Database database;
  final KernelTransaction transaction;
  private boolean counted;

  Caller(Database database, KernelTransaction transaction) {
    this.database = database;
    this.transaction = transaction;
  }

  /** Throws if the transaction has been terminated or has timed out. */
  void check() {
    transaction.assertOpen();
  }

  boolean seesWholeGraph() {
    AccessMode mode = transaction.securityContext().mode();
    return mode.allowsTraverseAllLabels() && mode.allowsTraverseAllRelTypes();
  }

  private boolean changedRelationships() {
    TxStateHolder holder = (TxStateHolder) transaction;
    return holder.hasTxStateWithChanges()
        && !holder.txState().addedAndRemovedRelationships().isEmpty();
  }

  <T> T answer(Pattern pattern, Question<T> question) {
    try {
      if (!seesWholeGraph()) {
        throw new Unanswered("the user may not see the whole graph");
      }
      if (changedRelationships()) {
        throw new Unanswered("the transaction has uncommitted changes to relationships");
      }
      Indexed indexed = new Indexed(this, database.memos.current(pattern));
      T answer = question.put(Trails.around(indexed, this, pattern));
      if (indexed.asked) {
        count(database.sidecarCalls);
      }
      return answer;
    } catch (Unanswered reason) {
      return fallBack(pattern, question, reason);
    }
  }

  private <T> T fallBack(Pattern pattern, Question<T> question, Unanswered reason) {
    if (!database.fallback) {
      throw new IllegalStateException(
          "the sidecar cannot answer, and lcr.fallback is false: " + reason.getMessage());
    }
    database.lastFallback = reason.getMessage();
    count(database.fallbackCalls);
    try {
      return question.put(Trails.around(new Traversal(this, pattern.walk), this, pattern));
    } catch (Unanswered impossible) {
      throw new AssertionError("a traversal always answers", impossible);
    }
  }

  private void count(LongAdder calls) {
    if (!counted) {
      counted = true;
      calls.increment();
    }
  }
}

package io.github.lcradapter.neo4j;

import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.collections.api.iterator.LongIterator;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.logging.Log;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.token.TokenHolders;

/**
 * Writes each commit to the journal, after its data is visible and before it releases its locks or
 * returns. So two transactions that touch one relationship, or the labels of one node, are
 * journaled in commit order.
 *
 * <p>It reads the kernel's transaction state, and only after the commit, because another listener,
 * such as a trigger, may write after this one has been called. It never throws: a commit that it
 * cannot read becomes a gap in the journal, which makes the sidecar scan again.
 */
final class CommitListener implements TransactionEventListener<CommitListener.Pending> {
  /** The types of deleted relationships are noted before the commit, since the state lacks them. */
  record Pending(ReadableTransactionState state, IntHashSet types, int deletions) {}

  private static final byte[] NO_LABELS = {};

  private final Journal journal;
  private final TokenHolders tokens;
  private final Log log;
  private final AtomicBoolean warned = new AtomicBoolean();

  CommitListener(Journal journal, TokenHolders tokens, Log log) {
    this.journal = journal;
    this.tokens = tokens;
    this.log = log;
  }

  @Override
  public Pending beforeCommit(
      TransactionData data, Transaction transaction, GraphDatabaseService graph) {
    try {
      ReadableTransactionState state =
          ((TxStateHolder) ((InternalTransaction) transaction).kernelTransaction()).txState();
      IntHashSet types = new IntHashSet();
      int deletions = 0;
      if (state.addedAndRemovedRelationships().getRemoved().notEmpty()) {
        for (Relationship deleted : data.deletedRelationships()) {
          types.add(tokens.relationshipTypeTokens().getIdByName(deleted.getType().name()));
          deletions++;
        }
      }
      // If a transaction commits in chunks, its state holds only the last chunk.
      return state.isMultiChunk() ? null : new Pending(state, types, deletions);
    } catch (RuntimeException | LinkageError failure) {
      warn(failure);
      return null;
    }
  }

  @Override
  public void afterCommit(TransactionData data, Pending pending, GraphDatabaseService graph) {
    boolean journaled = false;
    try {
      journaled = pending != null && append(pending);
    } catch (ReflectiveOperationException
        | RuntimeException
        | LinkageError
        | OutOfMemoryError failure) {
      warn(failure);
    } finally {
      if (!journaled) {
        journal.appendGap();
      }
    }
  }

  @Override
  public void afterRollback(TransactionData data, Pending pending, GraphDatabaseService graph) {}

  /** Returns false if the transaction is too large for the journal. */
  private boolean append(Pending pending) throws ReflectiveOperationException {
    ReadableTransactionState state = pending.state;
    var relationships = state.addedAndRemovedRelationships();
    long maxBytes = Math.min(journal.capacity, Integer.MAX_VALUE / 4);
    EntryEncoder entries = new EntryEncoder();
    for (LongIterator ids = relationships.getRemoved().longIterator();
        ids.hasNext() && entries.size() <= maxBytes; ) {
      entries.deleted(ids.next());
    }
    for (LongIterator ids = relationships.getAdded().longIterator();
        ids.hasNext() && entries.size() <= maxBytes; ) {
      boolean found =
          state.relationshipVisit(
              ids.next(),
              (id, type, start, end) -> {
                entries.created(id, type, start, end);
                pending.types.add(type);
              });
      if (!found) {
        throw new IllegalStateException("a created relationship is missing from its transaction");
      }
    }
    if (!journal.keys.isEmpty()) {
      addKeyChanges(state, entries);
    }
    byte[] labels = journal.watchesLabels ? LabelChanges.encode(state) : NO_LABELS;
    long size = (long) entries.size() + labels.length;
    if (size > 0 && size <= maxBytes) {
      boolean typesKnown =
          relationships.getRemoved().size() == pending.deletions && !pending.types.contains(-1);
      journal.append(entries.toArray(), labels, typesKnown ? pending.types.toArray() : null);
    }
    return size <= maxBytes;
  }

  private void addKeyChanges(ReadableTransactionState state, EntryEncoder entries) {
    state.addedAndRemovedNodes().getRemoved().each(entries::keyChanged);
    for (String name : journal.keys) {
      int key = tokens.propertyKeyTokens().getIdByName(name);
      for (NodeState node : state.modifiedNodes()) {
        boolean changed =
            key >= 0 && (node.isPropertyAdded(key) || node.isPropertyChangedOrRemoved(key));
        if (changed && !state.nodeIsAddedInThisBatch(node.getId())) {
          entries.keyChanged(node.getId());
        }
      }
    }
  }

  private void warn(Throwable failure) {
    if (!warned.getAndSet(true)) {
      log.warn("lcr: a commit could not be journaled, so the sidecar will scan again", failure);
    }
  }
}

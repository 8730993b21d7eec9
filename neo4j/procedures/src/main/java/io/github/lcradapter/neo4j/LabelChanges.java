package io.github.lcradapter.neo4j;

import java.lang.reflect.Method;
import org.eclipse.collections.api.IntIterable;
import org.eclipse.collections.api.LongIterable;
import org.eclipse.collections.api.block.procedure.primitive.LongProcedure;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;

/**
 * Reads the label changes of a transaction. It uses reflection, because a node's changes are sets
 * of longs in Neo4j 5.26 and sets of ints in later releases.
 */
final class LabelChanges {
  private static final Method DIFFERENCE = method(NodeState.class, "labelDiffSets");
  private static final Method ADDED = method(DIFFERENCE.getReturnType(), "getAdded");
  private static final Method REMOVED = method(DIFFERENCE.getReturnType(), "getRemoved");

  private LabelChanges() {}

  private static Method method(Class<?> owner, String name) {
    try {
      return owner.getMethod(name);
    } catch (NoSuchMethodException missing) {
      throw new IllegalStateException(missing);
    }
  }

  /** Returns the entries of a {@link LabelEncoder}. */
  static byte[] encode(ReadableTransactionState state) throws ReflectiveOperationException {
    LabelEncoder entries = new LabelEncoder();
    state.addedAndRemovedNodes().getRemoved().each(entries::deleted);
    for (NodeState node : state.modifiedNodes()) {
      long id = node.getId();
      if (!state.nodeIsDeletedInThisBatch(id)) {
        Object difference = DIFFERENCE.invoke(node);
        each(ADDED.invoke(difference), label -> entries.assigned(id, label));
        each(REMOVED.invoke(difference), label -> entries.removed(id, label));
      }
    }
    return entries.toArray();
  }

  private static void each(Object labels, LongProcedure visit) {
    if (labels instanceof IntIterable ints) {
      ints.each(visit::value);
    } else {
      ((LongIterable) labels).each(visit);
    }
  }
}

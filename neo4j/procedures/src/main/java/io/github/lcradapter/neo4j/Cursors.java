package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Edge;
import io.github.lcradapter.plugin.Labels;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.neo4j.graphdb.Direction;
import org.neo4j.internal.kernel.api.NodeCursor;
import org.neo4j.internal.kernel.api.RelationshipTraversalCursor;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.storageengine.api.RelationshipSelection;

/** Reads relationships as the call's transaction sees them, given its writes and privileges. */
final class Cursors implements AutoCloseable {
  /** The relationships of one direction that a hop may follow. */
  record TypeFilter(RelationshipSelection selection, IntHashSet excluded) {}

  /** Receives a relationship, which is valid only during the call. Returns true to stop. */
  interface Visitor {
    boolean visit(RelationshipTraversalCursor relationship);
  }

  private final CallContext context;
  private final KernelTransaction transaction;
  private final NodeCursor node;
  private final RelationshipTraversalCursor relationship;
  private int steps;

  Cursors(CallContext context) {
    this.context = context;
    transaction = context.transaction;
    var factory = transaction.cursors();
    var pages = transaction.cursorContext();
    node = factory.allocateNodeCursor(pages, transaction.memoryTracker());
    relationship = factory.allocateRelationshipTraversalCursor(pages, transaction.memoryTracker());
  }

  List<TypeFilter> filters(Labels outgoing, Labels incoming) {
    List<TypeFilter> filters = new ArrayList<>();
    if (outgoing.equals(incoming)) {
      addFilter(filters, outgoing, Direction.BOTH);
    } else {
      addFilter(filters, outgoing, Direction.OUTGOING);
      addFilter(filters, incoming, Direction.INCOMING);
    }
    return filters;
  }

  private void addFilter(List<TypeFilter> filters, Labels labels, Direction direction) {
    int[] types =
        labels.names().stream()
            .mapToInt(transaction.tokenRead()::relationshipType)
            .filter(type -> type >= 0)
            .sorted()
            .toArray();
    if (labels.except()) {
      filters.add(
          new TypeFilter(RelationshipSelection.selection(direction), IntHashSet.newSetWith(types)));
    } else if (types.length > 0) {
      filters.add(
          new TypeFilter(RelationshipSelection.selection(types, direction), new IntHashSet()));
    }
  }

  /** Visits the relationships of a node, and returns true if the visitor stopped early. */
  boolean expand(long id, List<TypeFilter> filters, Visitor visitor) {
    countStep();
    transaction.dataRead().singleNode(id, node);
    if (!node.next()) {
      return false;
    }
    for (TypeFilter filter : filters) {
      node.relationships(relationship, filter.selection);
      while (relationship.next()) {
        countStep();
        if (!filter.excluded.contains(relationship.type()) && visitor.visit(relationship)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Finds a relationship for the edge. It searches from the target if the source is dense. */
  Optional<IdPath.Hop> find(Edge edge) {
    transaction.dataRead().singleNode(edge.source(), node);
    boolean fromTarget = node.next() && node.supportsFastDegreeLookup();
    Labels label = new Labels(List.of(edge.label()), false);
    List<TypeFilter> filters = new ArrayList<>();
    addFilter(filters, label, fromTarget ? Direction.INCOMING : Direction.OUTGOING);
    long start = fromTarget ? edge.target() : edge.source();
    long end = fromTarget ? edge.source() : edge.target();
    boolean found = expand(start, filters, each -> each.otherNodeReference() == end);
    return found ? Optional.of(hop(relationship)) : Optional.empty();
  }

  static IdPath.Hop hop(RelationshipTraversalCursor relationship) {
    return new IdPath.Hop(
        relationship.relationshipReference(),
        relationship.type(),
        relationship.sourceNodeReference(),
        relationship.targetNodeReference());
  }

  private void countStep() {
    steps++;
    if (steps % CallContext.STEPS_PER_CHECK == 0) {
      context.checkOpen();
    }
  }

  @Override
  public void close() {
    relationship.close();
    node.close();
  }
}

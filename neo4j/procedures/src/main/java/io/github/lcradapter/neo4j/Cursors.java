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

/**
 * Reads relationships as the caller's transaction sees them, with its writes and its user's rights.
 */
final class Cursors implements AutoCloseable {
  /** The relationships of one direction that a hop may take. */
  record Lane(RelationshipSelection selection, IntHashSet excluded) {}

  /** Receives a relationship, which is valid during the call, and says whether to stop. */
  interface Visitor {
    boolean visit(RelationshipTraversalCursor relationship);
  }

  private final Caller caller;
  private final KernelTransaction transaction;
  private final NodeCursor node;
  private final RelationshipTraversalCursor relationship;
  private int work;

  Cursors(Caller caller) {
    this.caller = caller;
    transaction = caller.transaction;
    node =
        transaction
            .cursors()
            .allocateNodeCursor(transaction.cursorContext(), transaction.memoryTracker());
    relationship =
        transaction
            .cursors()
            .allocateRelationshipTraversalCursor(
                transaction.cursorContext(), transaction.memoryTracker());
  }

  List<Lane> lanes(Labels outgoing, Labels incoming) {
    List<Lane> lanes = new ArrayList<>();
    if (outgoing.equals(incoming)) {
      addLane(lanes, outgoing, Direction.BOTH);
    } else {
      addLane(lanes, outgoing, Direction.OUTGOING);
      addLane(lanes, incoming, Direction.INCOMING);
    }
    return lanes;
  }

  private void addLane(List<Lane> lanes, Labels labels, Direction direction) {
    int[] types =
        labels.names().stream()
            .mapToInt(transaction.tokenRead()::relationshipType)
            .filter(type -> type >= 0)
            .sorted()
            .toArray();
    if (labels.except()) {
      lanes.add(new Lane(RelationshipSelection.selection(direction), IntHashSet.newSetWith(types)));
    } else if (types.length > 0) {
      lanes.add(new Lane(RelationshipSelection.selection(types, direction), new IntHashSet()));
    }
  }

  /** Visits the relationships of a node, and reports whether the visitor stopped it. */
  boolean expand(long id, List<Lane> lanes, Visitor visitor) {
    spend();
    transaction.dataRead().singleNode(id, node);
    if (!node.next()) {
      return false;
    }
    for (Lane lane : lanes) {
      node.relationships(relationship, lane.selection);
      while (relationship.next()) {
        spend();
        if (!lane.excluded.contains(relationship.type()) && visitor.visit(relationship)) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Returns a relationship that stands for the edge, looking from the end that has fewer if it can
   * tell.
   */
  Optional<Route.Hop> find(Edge edge) {
    transaction.dataRead().singleNode(edge.source(), node);
    boolean fromTarget = node.next() && node.supportsFastDegreeLookup();
    List<Lane> lanes = new ArrayList<>();
    addLane(
        lanes,
        new Labels(List.of(edge.label()), false),
        fromTarget ? Direction.INCOMING : Direction.OUTGOING);
    long other = fromTarget ? edge.source() : edge.target();
    boolean found =
        expand(
            fromTarget ? edge.target() : edge.source(),
            lanes,
            each -> each.otherNodeReference() == other);
    return found ? Optional.of(hop(relationship)) : Optional.empty();
  }

  static Route.Hop hop(RelationshipTraversalCursor relationship) {
    return new Route.Hop(
        relationship.relationshipReference(),
        relationship.type(),
        relationship.sourceNodeReference(),
        relationship.targetNodeReference());
  }

  private void spend() {
    if (++work % Caller.WORK_PER_CHECK == 0) {
      caller.check();
    }
  }

  @Override
  public void close() {
    relationship.close();
    node.close();
  }
}

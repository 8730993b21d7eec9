package io.github.lcradapter.neo4j;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.ListAdapter;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** A path made of ids: its first node, and its relationships in walking order. */
record IdPath(long start, List<Hop> hops) {
  /** A relationship in its stored direction. */
  record Hop(long id, int type, long from, long to) {
    long otherEnd(long node) {
      return node == from ? to : from;
    }
  }

  Path toPath(InternalTransaction transaction) {
    List<Node> nodes = new ArrayList<>(List.of(transaction.newNodeEntity(start)));
    List<Relationship> relationships = new ArrayList<>();
    long at = start;
    for (Hop hop : hops) {
      at = hop.otherEnd(at);
      nodes.add(transaction.newNodeEntity(at));
      relationships.add(transaction.newRelationshipEntity(hop.id, hop.from, hop.type, hop.to));
    }
    return new ListPath(nodes, relationships);
  }

  private record ListPath(List<Node> nodes, List<Relationship> relationships) implements Path {
    @Override
    public Node startNode() {
      return nodes.get(0);
    }

    @Override
    public Node endNode() {
      return nodes.get(length());
    }

    @Override
    public Relationship lastRelationship() {
      return length() == 0 ? null : relationships.get(length() - 1);
    }

    @Override
    public Iterable<Relationship> reverseRelationships() {
      return ListAdapter.adapt(relationships).asReversed();
    }

    @Override
    public Iterable<Node> reverseNodes() {
      return ListAdapter.adapt(nodes).asReversed();
    }

    @Override
    public int length() {
      return relationships.size();
    }

    @Override
    public Iterator<Entity> iterator() {
      List<Entity> entities = new ArrayList<>(List.of(startNode()));
      for (int i = 0; i < length(); i++) {
        entities.add(relationships.get(i));
        entities.add(nodes.get(i + 1));
      }
      return entities.iterator();
    }
  }
}

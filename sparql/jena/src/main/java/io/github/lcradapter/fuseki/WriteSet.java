package io.github.lcradapter.fuseki;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.graph.NodeConst;

/** The quads that a transaction has added or deleted, including writes that had no effect. */
final class WriteSet {
  /** Bounds the memory for one transaction. After a larger one, the dataset is loaded again. */
  static final int MAX_QUADS = 250_000;

  private final Set<Quad> edges = new HashSet<>();
  // One placeholder quad for each graph, predicate and position at which a literal was added.
  private final Set<Quad> withLiterals = new HashSet<>();
  private boolean unknown;

  void touch(Node graph, Node subject, Node predicate, Node object, boolean adding) {
    if (unknown) {
      return;
    }
    if (QuadState.isResource(subject) && QuadState.isResource(object)) {
      edges.add(Quad.create(QuadState.graphName(graph), subject, predicate, object));
    } else if (adding) {
      withLiterals.add(
          Quad.create(
              QuadState.graphName(graph), placeholder(subject), predicate, placeholder(object)));
    }
    if (edges.size() + withLiterals.size() > MAX_QUADS) {
      markUnknown();
    }
  }

  private static Node placeholder(Node node) {
    return QuadState.isResource(node) ? NodeConst.nodeNil : NodeConst.nodeTrue;
  }

  /** Stops tracking: from now on the transaction may have changed anything. */
  void markUnknown() {
    unknown = true;
    edges.clear();
    withLiterals.clear();
  }

  boolean isUnknown() {
    return unknown;
  }

  boolean isEmpty() {
    return !unknown && edges.isEmpty() && withLiterals.isEmpty();
  }

  /** Looks up whether each quad is in the store now. The transaction must still be open. */
  List<QuadState> changes(DatasetGraph store) {
    List<QuadState> changes = new ArrayList<>();
    for (Quad quad : withLiterals) {
      changes.add(new QuadState(quad, true));
    }
    for (Quad quad : edges) {
      boolean present = store.contains(quad);
      changes.add(new QuadState(quad, present));
      if (!present && !quad.isDefaultGraph()) {
        Quad anywhere = Quad.create(Quad.unionGraph, quad.asTriple());
        changes.add(new QuadState(anywhere, store.contains(anywhere)));
      }
    }
    return changes;
  }
}

package io.github.lcradapter.fuseki;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.graph.NodeConst;

/** The quads that one transaction has touched. Whether that changed them, only the store knows. */
final class Writes {
  /** Bounds the heap that a transaction holds here. Past it, the dataset is read anew. */
  static final int MOST_QUADS = 250_000;

  private final Set<Quad> edges = new HashSet<>();
  // One quad stands for all of its graph and predicate that have a literal at the same end.
  private final Set<Quad> withLiterals = new HashSet<>();
  private boolean unknown;

  void touch(Node graph, Node subject, Node predicate, Node object, boolean adding) {
    if (unknown) {
      return;
    }
    if (Fact.isResource(subject) && Fact.isResource(object)) {
      edges.add(Quad.create(Fact.graph(graph), subject, predicate, object));
    } else if (adding) {
      withLiterals.add(Quad.create(Fact.graph(graph), kind(subject), predicate, kind(object)));
    }
    if (edges.size() + withLiterals.size() > MOST_QUADS) {
      loseTrack();
    }
  }

  private static Node kind(Node node) {
    return Fact.isResource(node) ? NodeConst.nodeNil : NodeConst.nodeTrue;
  }

  /** From here on, the transaction may have done anything. */
  void loseTrack() {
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

  /** Looks up what has become of each quad. The transaction must still be open. */
  List<Fact> facts(DatasetGraph store) {
    List<Fact> facts = new ArrayList<>();
    for (Quad quad : withLiterals) {
      facts.add(new Fact(quad, true));
    }
    for (Quad quad : edges) {
      boolean present = store.contains(quad);
      facts.add(new Fact(quad, present));
      if (!present && !quad.isDefaultGraph()) {
        Quad anywhere = Quad.create(Quad.unionGraph, quad.asTriple());
        facts.add(new Fact(anywhere, store.contains(anywhere)));
      }
    }
    return facts;
  }
}

package io.github.lcradapter.fuseki;

import io.github.lcradapter.plugin.Feed;
import io.github.lcradapter.plugin.SidecarException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;

/**
 * Assigns the numbers by which the sidecar knows nodes and labels during one epoch. A label is a
 * predicate in a graph, and the union of the named graphs counts as one more graph.
 *
 * <p>Only the feeder writes, and it only adds. So a reader may see numbers that are newer than its
 * version. That is harmless, since that version has no edges for them.
 */
final class Numbering {
  /** The number of a node or label that has not been sent to the sidecar. */
  static final int NONE = Integer.MAX_VALUE;

  // A dataset with a graph for each document would have more labels than an index can use.
  private static final int MAX_NAMED_GRAPHS = 256;

  /** A predicate in a graph, and whether a literal has ever been at an end of it. */
  static final class Label {
    volatile int number = NONE;
    volatile boolean fromLiteral;
    volatile boolean toLiteral;
  }

  private final Map<Node, Integer> numbers = new ConcurrentHashMap<>();
  private volatile Node[] nodes = new Node[64];
  private final Map<Node, Map<Node, Label>> graphs = new ConcurrentHashMap<>();
  private int labelCount;

  Numbering() {
    graphs.put(Quad.defaultGraphIRI, new ConcurrentHashMap<>());
    graphs.put(Quad.unionGraph, new ConcurrentHashMap<>());
  }

  int size() {
    return numbers.size() + labelCount;
  }

  int number(Node node) {
    return numbers.getOrDefault(node, NONE);
  }

  Node node(long number) {
    return nodes[(int) number];
  }

  /** Returns whether any edge was sent. A named graph's new edge is also added to the union. */
  boolean send(QuadState change, Feed feed) throws SidecarException {
    Node graph = QuadState.graphName(change.quad().getGraph());
    boolean sent = send(graph, change, feed);
    if (change.present() && !Quad.isDefaultGraph(graph) && !Quad.isUnionGraph(graph)) {
      sent |= send(Quad.unionGraph, change, feed);
    }
    return sent;
  }

  private boolean send(Node graph, QuadState change, Feed feed) throws SidecarException {
    Node subject = change.quad().getSubject();
    Node object = change.quad().getObject();
    Label label = label(graph, change.quad().getPredicate(), change.present());
    if (label == null) {
      return false;
    }
    if (!change.present()) {
      boolean known = label.number != NONE && number(subject) != NONE && number(object) != NONE;
      if (known) {
        feed.remove(number(subject), label.number, number(object));
      }
      return known;
    }
    if (!QuadState.isResource(subject) || !QuadState.isResource(object)) {
      label.fromLiteral |= !QuadState.isResource(subject);
      label.toLiteral |= !QuadState.isResource(object);
      return false;
    }
    if (label.number == NONE) {
      label.number = labelCount++;
    }
    feed.add(intern(subject), label.number, intern(object));
    return true;
  }

  /** Returns null if there is none. A graph gets labels from its first triple on, or never. */
  private Label label(Node graph, Node predicate, boolean create) {
    if (create && graphs.size() < 2 + MAX_NAMED_GRAPHS) {
      graphs.computeIfAbsent(graph, name -> new ConcurrentHashMap<>());
    }
    Map<Node, Label> byPredicate = graphs.get(graph);
    if (byPredicate == null) {
      return null;
    }
    Label label = byPredicate.get(predicate);
    return label == null && create
        ? byPredicate.computeIfAbsent(predicate, name -> new Label())
        : label;
  }

  private int intern(Node node) {
    int number = number(node);
    if (number == NONE) {
      number = numbers.size();
      if (number == nodes.length) {
        nodes = Arrays.copyOf(nodes, number + number / 2);
      }
      nodes[number] = node;
      numbers.put(node, number);
    }
    return number;
  }

  /** Returns the translation for the union of some graphs, or null if one has no labels. */
  Translation translation(Collection<Node> names) {
    List<Map<Node, Label>> labels =
        names.stream().map(name -> graphs.get(QuadState.graphName(name))).toList();
    return labels.contains(null) ? null : new Translation(labels);
  }
}

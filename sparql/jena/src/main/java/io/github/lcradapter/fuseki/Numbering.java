package io.github.lcradapter.fuseki;

import io.github.lcradapter.plugin.Feed;
import io.github.lcradapter.plugin.Labels;
import io.github.lcradapter.plugin.SidecarException;
import io.github.lcradapter.plugin.Walk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;

/**
 * The numbers by which one epoch's sidecar knows nodes and labels. A label is a predicate in a
 * graph, and the union of the named graphs counts as one more graph.
 *
 * <p>The feeder alone writes, and only adds. So a reader may see more than its version has, which
 * does no harm: the sidecar has no edges for those numbers yet.
 */
final class Numbering {
  /** A node that the sidecar has never heard of. */
  static final int NONE = Integer.MAX_VALUE;

  // A dataset with a graph for each document would have more labels than an index can use.
  private static final int MOST_NAMED_GRAPHS = 256;

  private static final class Label {
    volatile int number = NONE;
    volatile boolean fromLiteral;
    volatile boolean toLiteral;
  }

  /**
   * A closure in the sidecar's terms.
   *
   * @param wholeForward whether no step leads to a literal, which the sidecar would leave out
   * @param wholeBackward the same, for the walk from its other end
   */
  record Route(Walk walk, boolean wholeForward, boolean wholeBackward) {}

  private final Map<Node, Integer> numbers = new ConcurrentHashMap<>();
  private volatile Node[] nodes = new Node[64];
  private final Map<Node, Map<Node, Label>> graphs = new ConcurrentHashMap<>();
  private int labels;

  Numbering() {
    graphs.put(Quad.defaultGraphIRI, new ConcurrentHashMap<>());
    graphs.put(Quad.unionGraph, new ConcurrentHashMap<>());
  }

  int size() {
    return numbers.size() + labels;
  }

  int number(Node node) {
    return numbers.getOrDefault(node, NONE);
  }

  Node node(long number) {
    return nodes[(int) number];
  }

  /** Returns whether that took any edge. What a named graph has, the union has too. */
  boolean send(Fact fact, Feed feed) throws SidecarException {
    Node graph = Fact.graph(fact.quad().getGraph());
    boolean sent = send(graph, fact, feed);
    if (fact.present() && !Quad.isDefaultGraph(graph) && !Quad.isUnionGraph(graph)) {
      sent |= send(Quad.unionGraph, fact, feed);
    }
    return sent;
  }

  private boolean send(Node graph, Fact fact, Feed feed) throws SidecarException {
    Node subject = fact.quad().getSubject();
    Node object = fact.quad().getObject();
    Label label = label(graph, fact.quad().getPredicate(), fact.present());
    if (label == null) {
      return false;
    }
    if (!fact.present()) {
      boolean known = label.number != NONE && number(subject) != NONE && number(object) != NONE;
      if (known) {
        feed.remove(number(subject), label.number, number(object));
      }
      return known;
    }
    if (!Fact.isResource(subject) || !Fact.isResource(object)) {
      label.fromLiteral |= !Fact.isResource(subject);
      label.toLiteral |= !Fact.isResource(object);
      return false;
    }
    if (label.number == NONE) {
      label.number = labels++;
    }
    feed.add(intern(subject), label.number, intern(object));
    return true;
  }

  /** A graph is known from its first triple on, or never. */
  private Label label(Node graph, Node predicate, boolean create) {
    if (create && graphs.size() < 2 + MOST_NAMED_GRAPHS) {
      graphs.computeIfAbsent(graph, name -> new ConcurrentHashMap<>());
    }
    Map<Node, Label> own = graphs.get(graph);
    if (own == null) {
      return null;
    }
    Label label = own.get(predicate);
    return label == null && create ? own.computeIfAbsent(predicate, name -> new Label()) : label;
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

  /** Returns a closure over the union of some graphs, or null if one of them is not known. */
  Route route(Closure closure, Collection<Node> names) {
    List<Label> forward = new ArrayList<>();
    List<Label> backward = new ArrayList<>();
    for (Node name : names) {
      Map<Node, Label> own = graphs.get(Fact.graph(name));
      if (own == null) {
        return null;
      }
      forward.addAll(closure.forward().pick(own));
      backward.addAll(closure.backward().pick(own));
    }
    return new Route(
        new Walk(names(forward), names(backward), closure.nonEmpty(), -1, List.of()),
        avoidsLiterals(forward, backward),
        avoidsLiterals(backward, forward));
  }

  private static boolean avoidsLiterals(List<Label> along, List<Label> against) {
    return along.stream().noneMatch(label -> label.toLiteral)
        && against.stream().noneMatch(label -> label.fromLiteral);
  }

  private static Labels names(List<Label> labels) {
    return new Labels(
        labels.stream()
            .filter(label -> label.number != NONE)
            .map(label -> Integer.toString(label.number))
            .toList(),
        false);
  }
}

package io.github.lcradapter.fuseki;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_ZeroOrMore1;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;
import org.apache.jena.sparql.pfunction.PropertyFunctionRegistry;
import org.apache.jena.sparql.util.Context;

/** A path such as {@code (a|^b)*} or {@code !a+}: one step, repeated. */
record Closure(Predicates forward, Predicates backward, boolean nonEmpty) {
  /** The predicates that a step may follow in one direction. */
  static final class Predicates {
    private final List<Node> listed = new ArrayList<>(2);
    // Each list stands for all predicates except those in it.
    private final List<List<Node>> negated = new ArrayList<>(0);

    /** Returns the map's values for these predicates. */
    <T> List<T> select(Map<Node, T> all) {
      Stream<Node> keys =
          negated.isEmpty() ? listed.stream() : all.keySet().stream().filter(this::contains);
      return keys.map(all::get).filter(Objects::nonNull).toList();
    }

    private boolean contains(Node predicate) {
      return listed.contains(predicate)
          || negated.stream().anyMatch(others -> !others.contains(predicate));
    }

    private boolean areFed(Settings settings) {
      return settings.predicates().isEmpty()
          || negated.isEmpty() && settings.predicates().containsAll(listed);
    }

    private void addAllBut(List<Node> others) {
      if (!others.isEmpty()) {
        negated.add(others);
      }
    }
  }

  /** Returns null for any other path, and for one that names a property function. */
  static Closure of(Path path, Context context) {
    boolean inverse = false;
    while (path instanceof P_Inverse inverted) {
      inverse = !inverse;
      path = inverted.getSubPath();
    }
    if (!(path instanceof P_ZeroOrMore1 || path instanceof P_OneOrMore1)) {
      return null;
    }
    Closure closure = new Closure(new Predicates(), new Predicates(), !matchesEmpty(path));
    return closure.add(path, inverse, PropertyFunctionRegistry.chooseRegistry(context))
        ? closure
        : null;
  }

  private static boolean matchesEmpty(Path path) {
    return path instanceof P_ZeroOrMore1
        || path instanceof P_ZeroOrOne
        || path instanceof P_Path1 outer && matchesEmpty(outer.getSubPath())
        || path instanceof P_Alt either
            && (matchesEmpty(either.getLeft()) || matchesEmpty(either.getRight()));
  }

  boolean isFed(Settings settings) {
    return forward.areFed(settings) && backward.areFed(settings);
  }

  /** Adds the step's predicates. Returns false if the sidecar cannot evaluate the step. */
  private boolean add(Path step, boolean inverse, PropertyFunctionRegistry functions) {
    if (step instanceof P_Path0 link) {
      Node predicate = link.getNode();
      direction(link.isForward() ? inverse : !inverse).listed.add(predicate);
      return predicate.isURI() && functions.get(predicate.getURI()) == null;
    }
    if (step instanceof P_Inverse inverted) {
      return add(inverted.getSubPath(), !inverse, functions);
    }
    // Inside a closure, a nested repetition reaches no further nodes.
    if (step instanceof P_ZeroOrMore1
        || step instanceof P_OneOrMore1
        || step instanceof P_ZeroOrOne) {
      return add(((P_Path1) step).getSubPath(), inverse, functions);
    }
    if (step instanceof P_Alt either) {
      return add(either.getLeft(), inverse, functions)
          && add(either.getRight(), inverse, functions);
    }
    if (step instanceof P_NegPropSet negated) {
      direction(inverse).addAllBut(negated.getFwdNodes());
      direction(!inverse).addAllBut(negated.getBwdNodes());
      return true;
    }
    return false;
  }

  private Predicates direction(boolean inverse) {
    return inverse ? backward : forward;
  }
}

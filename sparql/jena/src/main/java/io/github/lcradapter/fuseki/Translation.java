package io.github.lcradapter.fuseki;

import io.github.lcradapter.fuseki.Numbering.Label;
import io.github.lcradapter.plugin.Expression;
import io.github.lcradapter.plugin.Labels;
import io.github.lcradapter.plugin.Walk;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.path.P_Seq;
import org.apache.jena.sparql.path.Path;

/** Translates a closure to the sidecar's labels, over the union of some graphs. */
final class Translation {
  /** Where the walks of a path may meet a literal, which the sidecar does not have. */
  private record Literals(boolean matchesEmpty, boolean atStart, boolean inside, boolean atEnd) {
    static final Literals EMPTY_WALK = new Literals(true, false, false, false);
    static final Literals NO_WALK = new Literals(false, false, false, false);

    Literals then(Literals next) {
      return new Literals(
          matchesEmpty && next.matchesEmpty,
          atStart || matchesEmpty && next.atStart,
          inside || next.inside || atEnd && next.atStart,
          next.atEnd || next.matchesEmpty && atEnd);
    }

    Literals or(Literals other) {
      return new Literals(
          matchesEmpty || other.matchesEmpty,
          atStart || other.atStart,
          inside || other.inside,
          atEnd || other.atEnd);
    }

    Literals repeated(Repetition times) {
      Literals some = times.isBounded() && times.max() <= 1 ? this : or(then(this));
      return times.min() == 0 ? some.or(EMPTY_WALK) : some;
    }
  }

  private record Part(Expression expression, Literals literals) {}

  // The labels of each graph, by predicate.
  private final List<Map<Node, Label>> graphs;

  Translation(List<Map<Node, Label>> graphs) {
    this.graphs = graphs;
  }

  /**
   * Returns null if a literal may be in the answer, or on the way to it.
   *
   * @param forward whether the walk starts at the path's subject
   * @param toResource whether the only end that matters is known, and is no literal
   */
  Walk walk(Closure closure, boolean forward, boolean toResource) {
    Part whole = translate(closure.path, forward);
    if (whole.literals.inside || whole.literals.atEnd && !toResource) {
      return null;
    }
    return new Walk(whole.expression, Walk.UNBOUNDED, List.of());
  }

  private Part translate(Path path, boolean forward) {
    if (path instanceof P_Seq) {
      return sequence(operands(path, P_Seq.class, forward), forward);
    }
    if (path instanceof P_Path1 outer) {
      Part step = translate(outer.getSubPath(), forward != path instanceof P_Inverse);
      Repetition times = Repetition.of(path);
      return times == null
          ? step
          : new Part(
              step.expression.repeat(times.min(), times.max()), step.literals.repeated(times));
    }
    return alternative(operands(path, P_Alt.class, forward), forward);
  }

  /** Lists the operands of a chain of one operator, from the left if forward. */
  static List<Path> operands(Path chain, Class<? extends P_Path2> operator, boolean forward) {
    List<Path> operands = new ArrayList<>();
    Deque<Path> pending = new ArrayDeque<>(List.of(chain));
    while (!pending.isEmpty()) {
      Path path = pending.pop();
      if (operator.isInstance(path)) {
        P_Path2 pair = operator.cast(path);
        pending.push(forward ? pair.getRight() : pair.getLeft());
        pending.push(forward ? pair.getLeft() : pair.getRight());
      } else {
        operands.add(path);
      }
    }
    return operands;
  }

  private Part sequence(List<Path> steps, boolean forward) {
    List<Expression> expressions = new ArrayList<>();
    Literals literals = Literals.EMPTY_WALK;
    for (Path step : steps) {
      Part part = translate(step, forward);
      expressions.add(part.expression);
      literals = literals.then(part.literals);
    }
    return new Part(Expression.sequence(expressions), literals);
  }

  /** The branches of one hop become a single hop, which is one step towards the sidecar's limit. */
  private Part alternative(List<Path> branches, boolean forward) {
    Hop hop = new Hop();
    List<Part> parts = new ArrayList<>();
    for (Path branch : branches) {
      if (!hop.add(branch, forward)) {
        parts.add(translate(branch, forward));
      }
    }
    if (parts.size() < branches.size()) {
      parts.add(hop.part());
    }
    return parts.size() == 1
        ? parts.get(0)
        : new Part(
            Expression.alternative(parts.stream().map(Part::expression).toList()),
            parts.stream().map(Part::literals).reduce(Literals.NO_WALK, Literals::or));
  }

  /** The labels that one step may follow along their edges, and against them. */
  private final class Hop {
    private final List<Label> along = new ArrayList<>();
    private final List<Label> against = new ArrayList<>();

    /** Returns false, and adds nothing, unless the path is a predicate or a negated set. */
    boolean add(Path path, boolean forward) {
      if (path instanceof P_Inverse inverse) {
        return add(inverse.getSubPath(), !forward);
      }
      if (path instanceof P_Path0 link) {
        graphs.stream()
            .map(labels -> labels.get(link.getNode()))
            .filter(Objects::nonNull)
            .forEach(direction(forward == link.isForward())::add);
        return true;
      }
      if (path instanceof P_NegPropSet negated) {
        addAllBut(negated.getFwdNodes(), direction(forward));
        addAllBut(negated.getBwdNodes(), direction(!forward));
        return true;
      }
      return false;
    }

    private List<Label> direction(boolean forward) {
      return forward ? along : against;
    }

    /** A negated set has no step in a direction for which it lists no predicate. */
    private void addAllBut(List<Node> excluded, List<Label> labels) {
      if (!excluded.isEmpty()) {
        graphs.stream()
            .flatMap(graph -> graph.entrySet().stream())
            .filter(entry -> !excluded.contains(entry.getKey()))
            .forEach(entry -> labels.add(entry.getValue()));
      }
    }

    Part part() {
      return new Part(
          Expression.hop(names(along), names(against)),
          new Literals(
              false, reachesLiteral(against, along), false, reachesLiteral(along, against)));
    }
  }

  private static boolean reachesLiteral(List<Label> along, List<Label> against) {
    return along.stream().anyMatch(label -> label.toLiteral)
        || against.stream().anyMatch(label -> label.fromLiteral);
  }

  private static Labels names(List<Label> labels) {
    return new Labels(
        labels.stream()
            .filter(label -> label.number != Numbering.NONE)
            .map(label -> Integer.toString(label.number))
            .toList(),
        false);
  }
}

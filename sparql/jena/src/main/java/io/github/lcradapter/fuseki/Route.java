package io.github.lcradapter.fuseki;

import java.util.Iterator;
import java.util.function.Function;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_Distinct;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Multi;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.path.P_Seq;
import org.apache.jena.sparql.path.Path;
import org.apache.jena.sparql.path.eval.PathEval;
import org.apache.jena.sparql.util.Context;

/** A way to evaluate a path from one of its ends. */
interface Route {
  /**
   * Returns the other ends, each as often as Jena does.
   *
   * @param forward whether start is the path's subject
   * @param target unless null, a resource and the only end that matters. Others may be left out.
   */
  Iterator<Node> ends(Node start, boolean forward, Node target);

  static Route byJena(Path path, Graph graph, Context context) {
    return (start, forward, target) ->
        forward
            ? PathEval.eval(graph, start, path, context)
            : PathEval.evalReverse(graph, start, path, context);
  }

  /**
   * Takes a path apart down to its outermost parts that yield sets. Above those, Jena counts the
   * ways to each end, and so do the routes that this makes.
   *
   * @param sets gives the route for such a part, or null to leave the part to Jena
   */
  record Splitter(Function<Path, Route> sets, Graph graph, Context context) {
    /** Returns null if all of the path is left to Jena. */
    Route split(Path path) {
      if (Closure.yieldsSet(path)) {
        return sets.apply(path);
      }
      if (path instanceof P_Path2 pair) {
        return pair instanceof P_Seq && hasDistinctStep(pair) ? null : splitPair(pair);
      }
      Repetition times = Repetition.of(path);
      boolean inverse = path instanceof P_Inverse;
      Route step =
          inverse || times != null && times.isBounded()
              ? split(((P_Path1) path).getSubPath())
              : null;
      if (step == null) {
        return null;
      }
      return inverse
          ? (start, forward, target) -> step.ends(start, !forward, target)
          : repeat(step, times.min(), times.max());
    }

    /** As a step of a sequence, distinct() may also drop the ends that other walks have found. */
    private static boolean hasDistinctStep(Path path) {
      if (path instanceof P_Seq pair) {
        return hasDistinctStep(pair.getLeft()) || hasDistinctStep(pair.getRight());
      }
      return path instanceof P_Inverse || path instanceof P_Multi
          ? hasDistinctStep(((P_Path1) path).getSubPath())
          : path instanceof P_Distinct;
    }

    private Route splitPair(P_Path2 pair) {
      Route left = split(pair.getLeft());
      Route right = split(pair.getRight());
      if (left == null && right == null) {
        return null;
      }
      left = left == null ? byJena(pair.getLeft(), graph, context) : left;
      right = right == null ? byJena(pair.getRight(), graph, context) : right;
      return pair instanceof P_Alt ? alternative(left, right) : sequence(left, right);
    }
  }

  private static Route alternative(Route left, Route right) {
    return (start, forward, target) ->
        Iter.flatMap(Iter.of(left, right), branch -> branch.ends(start, forward, target));
  }

  private static Route sequence(Route left, Route right) {
    return (start, forward, target) ->
        Iter.flatMap(
            (forward ? left : right).ends(start, forward, null),
            middle -> (forward ? right : left).ends(middle, forward, target));
  }

  private static Route repeat(Route step, long min, long max) {
    Route stay = (start, forward, target) -> Iter.singletonIterator(start);
    if (max == 0) {
      return stay;
    }
    Route onward =
        (start, forward, target) ->
            Iter.flatMap(
                step.ends(start, forward, null),
                middle ->
                    repeat(step, Math.max(min - 1, 0), max - 1).ends(middle, forward, target));
    return min == 0 ? alternative(stay, onward) : onward;
  }
}

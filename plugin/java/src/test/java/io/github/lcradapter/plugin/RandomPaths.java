package io.github.lcradapter.plugin;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;

/**
 * A random graph and random regular paths on it, with their walks worked out by relation algebra.
 */
final class RandomPaths {
  static final int NODES = 12;

  /** Labels are from 0 to this one, which is rdf:type. */
  static final int TYPE = 2;

  record Arc(int source, int label, int target) {}

  /**
   * The walks between two nodes: their least length, and masks of the arcs on any and on the
   * shortest.
   */
  record Walks(int length, long arcs, long shortestArcs) {}

  /**
   * A path in both forms, with its walks by source and target, which are null if there are none.
   */
  record Sample(String text, Expression expression, Walks[][] walks) {}

  /** Nodes and labels first appear in the order of their numbers, as a feed needs. */
  final List<Arc> arcs = new ArrayList<>();

  private final Random random;

  RandomPaths(Random random) {
    this.random = random;
    for (int i = 0; i < NODES / 2; i++) {
      arcs.add(new Arc(2 * i, i % (TYPE + 1), 2 * i + 1));
    }
    while (arcs.size() < 3 * NODES) {
      int label = random.nextInt(TYPE + 1);
      Arc arc = new Arc(random.nextInt(NODES), label, random.nextInt(label == TYPE ? 2 : NODES));
      if (!arcs.contains(arc)) {
        arcs.add(arc);
      }
    }
  }

  static String node(int node) {
    return "<n:" + node + ">";
  }

  static String label(int label) {
    return label == TYPE
        ? "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
        : "<l:" + label + ">";
  }

  static NamedEdge named(Arc arc) {
    return new NamedEdge(node(arc.source), label(arc.label), node(arc.target));
  }

  Sample path(int depth) {
    if (depth == 0) {
      return random.nextInt(4) == 0 ? test() : hop();
    }
    Sample a = path(random.nextInt(depth));
    if (random.nextInt(3) == 0) {
      return repeat(a, random.nextInt(3), random.nextInt(4) - 1);
    }
    Sample b = path(random.nextInt(depth));
    List<Expression> parts = List.of(a.expression, b.expression);
    return random.nextInt(3) == 0
        ? new Sample(
            "(" + a.text + "|" + b.text + ")",
            Expression.alternative(parts),
            union(a.walks, b.walks))
        : new Sample(
            "(" + a.text + "/" + b.text + ")", Expression.sequence(parts), join(a.walks, b.walks));
  }

  private Sample hop() {
    int label = random.nextInt(TYPE + 1);
    boolean any = random.nextInt(3) == 0;
    boolean backward = random.nextInt(3) == 0;
    Walks[][] walks = new Walks[NODES][NODES];
    for (int i = 0; i < arcs.size(); i++) {
      Arc arc = arcs.get(i);
      int from = backward ? arc.target : arc.source;
      int to = backward ? arc.source : arc.target;
      if (any || arc.label == label) {
        walks[from][to] = either(walks[from][to], new Walks(1, 1L << i, 1L << i));
      }
    }
    Expression hop =
        Expression.hop(new Labels(any ? List.of() : List.of("" + label), any), Fixtures.NONE);
    String text = any ? "%" : label(label);
    return new Sample(backward ? "^" + text : text, backward ? hop.reverse() : hop, walks);
  }

  private Sample test() {
    int type = random.nextInt(2);
    boolean except = random.nextBoolean();
    return new Sample(
        (except ? "[!" : "[") + node(type) + "]",
        Expression.test("" + TYPE, new Labels(List.of("" + type), except)),
        stay(node -> arcs.contains(new Arc(node, TYPE, type)) != except));
  }

  /** A negative number of further times is no bound. */
  private static Sample repeat(Sample part, int min, int further) {
    Walks[][] walks = stay(node -> true);
    Walks[][] optional = union(walks, part.walks);
    // Any arc of a closure is on a walk of fewer rounds than this.
    for (int i = 0; i < min + (further < 0 ? 2 * NODES : further); i++) {
      walks = join(walks, i < min ? part.walks : optional);
    }
    return new Sample(
        "(" + part.text + "){" + min + "," + (further < 0 ? "" : min + further) + "}",
        part.expression.repeat(min, further < 0 ? Walk.UNBOUNDED : min + further),
        walks);
  }

  private static Walks[][] stay(IntPredicate holds) {
    Walks[][] walks = new Walks[NODES][NODES];
    for (int node = 0; node < NODES; node++) {
      walks[node][node] = holds.test(node) ? new Walks(0, 0, 0) : null;
    }
    return walks;
  }

  static Walks either(Walks a, Walks b) {
    if (a == null || b == null) {
      return a == null ? b : a;
    }
    long shortest =
        (a.length <= b.length ? a.shortestArcs : 0) | (b.length <= a.length ? b.shortestArcs : 0);
    return new Walks(Math.min(a.length, b.length), a.arcs | b.arcs, shortest);
  }

  private static Walks[][] union(Walks[][] a, Walks[][] b) {
    Walks[][] walks = new Walks[NODES][NODES];
    for (int from = 0; from < NODES; from++) {
      for (int to = 0; to < NODES; to++) {
        walks[from][to] = either(a[from][to], b[from][to]);
      }
    }
    return walks;
  }

  private static Walks[][] join(Walks[][] a, Walks[][] b) {
    Walks[][] walks = new Walks[NODES][NODES];
    for (int from = 0; from < NODES; from++) {
      for (int via = 0; via < NODES; via++) {
        for (int to = 0; a[from][via] != null && to < NODES; to++) {
          Walks x = a[from][via];
          Walks y = b[via][to];
          if (y != null) {
            Walks both =
                new Walks(x.length + y.length, x.arcs | y.arcs, x.shortestArcs | y.shortestArcs);
            walks[from][to] = either(walks[from][to], both);
          }
        }
      }
    }
    return walks;
  }
}

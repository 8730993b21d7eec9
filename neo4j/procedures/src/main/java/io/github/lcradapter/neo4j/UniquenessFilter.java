package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Pairs;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes the answers of another evaluator obey Cypher's rule that a path has no relationship twice.
 *
 * <p>A shortest path between two different nodes always obeys it. So the rule matters only when a
 * node seems to reach itself over a type that may be followed both ways. The sidecar cannot decide
 * that, since it merges parallel relationships into one edge, so that case is searched in Neo4j.
 */
record UniquenessFilter(Evaluator inner, LocalEvaluator local) implements Evaluator {
  static Evaluator wrap(Evaluator inner, CallContext context, PathPattern pattern) {
    return pattern.canReuseRelationship
        ? new UniquenessFilter(inner, new LocalEvaluator(context, pattern.walk))
        : inner;
  }

  @Override
  public boolean reachable(long source, long target) throws CannotAnswerException {
    return (source == target ? local : inner).reachable(source, target);
  }

  @Override
  public Optional<IdPath> path(long source, long target) throws CannotAnswerException {
    return (source == target ? local : inner).path(source, target);
  }

  @Override
  public boolean[] pairs(long[] sources, long[] targets) throws CannotAnswerException {
    boolean[] answers = inner.pairs(sources, targets);
    for (int i = 0; i < answers.length; i++) {
      answers[i] = answers[i] && obeysRule(sources[i], targets[i]);
    }
    return answers;
  }

  private boolean obeysRule(long source, long target) {
    return source != target || local.reachable(source, target);
  }

  @Override
  public Pairs between(long[] sources, long[] targets) throws CannotAnswerException {
    Pairs all = inner.between(sources, targets);
    int[] kept =
        IntStream.range(0, all.size())
            .filter(i -> obeysRule(all.source(i), all.target(i)))
            .toArray();
    return new Pairs(
        IntStream.of(kept).mapToLong(all::source).toArray(),
        IntStream.of(kept).mapToLong(all::target).toArray());
  }

  /** A source stays in the set if another source reaches it, or if it lies on a valid cycle. */
  @Override
  public NodeSet reach(long[] sources) throws CannotAnswerException {
    NodeSet reached = inner.reach(sources);
    boolean[] byAnother = reachedByAnother(sources);
    for (int i = 0; i < sources.length; i++) {
      if (reached.contains(sources[i]) && !byAnother[i] && !obeysRule(sources[i], sources[i])) {
        reached.remove(sources[i]);
      }
    }
    return reached;
  }

  /**
   * Says for each source whether another source reaches it. Any two indexes differ in some bit, so
   * splitting the list by each bit in turn separates every pair of sources at least once.
   */
  private boolean[] reachedByAnother(long[] sources) throws CannotAnswerException {
    boolean[] reached = new boolean[sources.length];
    for (int bit = 1; bit > 0 && bit < sources.length; bit *= 2) {
      int mask = bit;
      for (int half : new int[] {0, mask}) {
        NodeSet fromHalf =
            inner.reach(
                IntStream.range(0, sources.length)
                    .filter(i -> (i & mask) == half)
                    .mapToLong(i -> sources[i])
                    .toArray());
        for (int i = 0; i < sources.length; i++) {
          reached[i] |= (i & mask) != half && fromHalf.contains(sources[i]);
        }
      }
    }
    return reached;
  }
}

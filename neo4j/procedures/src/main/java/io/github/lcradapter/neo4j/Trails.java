package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Pairs;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Holds answers to Cypher's rule that a path has no relationship twice.
 *
 * <p>A shortest path between two nodes never has. So the rule matters only where a node is said to
 * reach itself in one hop or more, over a type that may be followed both ways. The sidecar cannot
 * tell, as it keeps one edge for parallel relationships, so that one case is searched in Neo4j.
 */
final class Trails implements Answerer {
  private final Answerer walks;
  private final Traversal local;

  private Trails(Answerer walks, Traversal local) {
    this.walks = walks;
    this.local = local;
  }

  static Answerer around(Answerer walks, Caller caller, Pattern pattern) {
    return pattern.canRetrace ? new Trails(walks, new Traversal(caller, pattern.walk)) : walks;
  }

  @Override
  public boolean reachable(long source, long target) throws Unanswered {
    return (source == target ? local : walks).reachable(source, target);
  }

  @Override
  public Optional<Route> path(long source, long target) throws Unanswered {
    return (source == target ? local : walks).path(source, target);
  }

  @Override
  public boolean[] pairs(long[] sources, long[] targets) throws Unanswered {
    boolean[] answers = walks.pairs(sources, targets);
    for (int i = 0; i < answers.length; i++) {
      answers[i] = answers[i] && holds(sources[i], targets[i]);
    }
    return answers;
  }

  private boolean holds(long source, long target) {
    return source != target || local.reachable(source, target);
  }

  @Override
  public Pairs between(long[] sources, long[] targets) throws Unanswered {
    Pairs all = walks.between(sources, targets);
    int[] kept =
        IntStream.range(0, all.size()).filter(i -> holds(all.source(i), all.target(i))).toArray();
    return new Pairs(
        IntStream.of(kept).mapToLong(all::source).toArray(),
        IntStream.of(kept).mapToLong(all::target).toArray());
  }

  /** A source stays in the set if another source reaches it, or it lies on a true cycle. */
  @Override
  public NodeSet reach(long[] sources) throws Unanswered {
    NodeSet reached = walks.reach(sources);
    boolean[] byAnother = reachedByAnother(sources);
    for (int i = 0; i < sources.length; i++) {
      if (reached.contains(sources[i]) && !byAnother[i] && !holds(sources[i], sources[i])) {
        reached.remove(sources[i]);
      }
    }
    return reached;
  }

  /**
   * Two places in the list differ in some bit, so splitting it by each bit in turn parts every two
   * sources.
   */
  private boolean[] reachedByAnother(long[] sources) throws Unanswered {
    boolean[] reached = new boolean[sources.length];
    for (int bit = 1; bit > 0 && bit < sources.length; bit *= 2) {
      int mask = bit;
      for (int half : new int[] {0, mask}) {
        NodeSet fromHalf =
            walks.reach(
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

  @Override
  public long count(long[] sources) throws Unanswered {
    return reach(sources).size();
  }
}

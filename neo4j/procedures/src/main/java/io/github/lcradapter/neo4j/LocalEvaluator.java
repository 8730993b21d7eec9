package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Pairs;
import io.github.lcradapter.plugin.Walk;
import java.util.Arrays;
import java.util.Optional;
import java.util.PrimitiveIterator;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** Answers by searching in Neo4j, without the sidecar. */
record LocalEvaluator(CallContext context, Walk walk) implements Evaluator {
  @Override
  public boolean reachable(long source, long target) {
    return pairs(new long[] {source}, new long[] {target})[0];
  }

  @Override
  public boolean[] pairs(long[] sources, long[] targets) {
    boolean[] answers = new boolean[sources.length];
    try (Search search = new Search(context, walk)) {
      for (int i = 0; i < answers.length; i++) {
        answers[i] = search.reachable(sources[i], targets[i]);
      }
    }
    return answers;
  }

  @Override
  public Optional<IdPath> path(long source, long target) {
    try (Search search = new Search(context, walk)) {
      return search.path(source, target);
    }
  }

  @Override
  public NodeSet reach(long[] sources) {
    try (Search search = new Search(context, walk)) {
      return search.reach(sources);
    }
  }

  /** Takes one search for each node of the shorter list. */
  @Override
  public Pairs between(long[] sources, long[] targets) {
    boolean reversed = targets.length < sources.length;
    long[] ends = Arrays.stream(reversed ? sources : targets).sorted().toArray();
    LongArrayList starts = new LongArrayList();
    LongArrayList found = new LongArrayList();
    try (Search search = new Search(context, reversed ? walk.reverse() : walk)) {
      for (long start : reversed ? targets : sources) {
        for (PrimitiveIterator.OfLong nodes = search.reach(start).iterator(); nodes.hasNext(); ) {
          long node = nodes.nextLong();
          if (Arrays.binarySearch(ends, node) >= 0) {
            starts.add(start);
            found.add(node);
          }
        }
      }
    }
    return reversed
        ? new Pairs(found.toArray(), starts.toArray())
        : new Pairs(starts.toArray(), found.toArray());
  }
}

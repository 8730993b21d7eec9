package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Pairs;
import io.github.lcradapter.plugin.Walk;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.PrimitiveIterator;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** The fallback: answers by searching in Neo4j. */
final class Traversal implements Answerer {
  private final Caller caller;
  private final Walk walk;

  Traversal(Caller caller, Walk walk) {
    this.caller = caller;
    this.walk = walk;
  }

  @Override
  public boolean reachable(long source, long target) {
    return pairs(new long[] {source}, new long[] {target})[0];
  }

  @Override
  public boolean[] pairs(long[] sources, long[] targets) {
    boolean[] answers = new boolean[sources.length];
    try (PairSearch search = new PairSearch(caller, walk)) {
      for (int i = 0; i < answers.length; i++) {
        answers[i] = search.reachable(sources[i], targets[i]);
      }
    }
    return answers;
  }

  @Override
  public Optional<Route> path(long source, long target) {
    try (PairSearch search = new PairSearch(caller, walk)) {
      return search.path(source, target);
    }
  }

  @Override
  public NodeSet reach(long[] sources) {
    return reach(walk, sources);
  }

  private NodeSet reach(Walk way, long[] sources) {
    // Avoided nodes count as seen until the end.
    NodeSet seen = new NodeSet();
    way.avoid().forEach(seen::add);
    LongArrayList level = LongArrayList.newListWith(sources).reject(seen::contains);
    if (!way.nonEmpty()) {
      level.each(seen::add);
    }
    try (Cursors cursors = new Cursors(caller)) {
      List<Cursors.Lane> lanes = cursors.lanes(way.forward(), way.backward());
      for (long hops = 0; level.notEmpty() && hops != way.maxHops(); hops++) {
        LongArrayList next = new LongArrayList();
        Cursors.Visitor visitor =
            relationship -> {
              if (seen.add(relationship.otherNodeReference())) {
                next.add(relationship.otherNodeReference());
              }
              return false;
            };
        level.each(node -> cursors.expand(node, lanes, visitor));
        level = next;
      }
    }
    way.avoid().forEach(seen::remove);
    return seen;
  }

  @Override
  public long count(long[] sources) {
    return reach(sources).size();
  }

  /** Takes one search for each node of the shorter list. */
  @Override
  public Pairs between(long[] sources, long[] targets) {
    boolean turned = targets.length < sources.length;
    long[] ends = Arrays.stream(turned ? sources : targets).sorted().toArray();
    LongArrayList starts = new LongArrayList();
    LongArrayList found = new LongArrayList();
    for (long start : turned ? targets : sources) {
      NodeSet reached = reach(turned ? walk.reverse() : walk, new long[] {start});
      for (PrimitiveIterator.OfLong nodes = reached.iterator(); nodes.hasNext(); ) {
        long node = nodes.nextLong();
        if (Arrays.binarySearch(ends, node) >= 0) {
          starts.add(start);
          found.add(node);
        }
      }
    }
    return turned
        ? new Pairs(found.toArray(), starts.toArray())
        : new Pairs(starts.toArray(), found.toArray());
  }
}

package io.github.lcradapter.neo4j;

import java.util.List;
import org.neo4j.graphdb.Path;
import org.neo4j.kernel.impl.core.PathProxy;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** A path made of ids: its first node, and its relationships in walking order. */
record IdPath(long start, List<Hop> hops) {
  /** A relationship in its stored direction. */
  record Hop(long id, int type, long from, long to) {
    long otherEnd(long node) {
      return node == from ? to : from;
    }
  }

  Path toPath(InternalTransaction transaction) {
    long[] nodes = new long[hops.size() + 1];
    long[] relationships = new long[hops.size()];
    int[] types = new int[hops.size()];
    nodes[0] = start;
    for (int i = 0; i < relationships.length; i++) {
      Hop hop = hops.get(i);
      nodes[i + 1] = hop.otherEnd(nodes[i]);
      relationships[i] = hop.id;
      // PathProxy takes the complement of the type for a relationship that is followed backward.
      types[i] = hop.from == nodes[i] ? hop.type : ~hop.type;
    }
    return new PathProxy(transaction, nodes, relationships, types);
  }
}

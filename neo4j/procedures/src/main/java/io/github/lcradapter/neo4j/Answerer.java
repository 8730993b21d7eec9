package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Pairs;
import java.util.Optional;

/** Answers questions about one pattern. Nodes are Neo4j's ids. */
interface Answerer {
  boolean reachable(long source, long target) throws Unanswered;

  boolean[] pairs(long[] sources, long[] targets) throws Unanswered;

  /** The caller may change the result. */
  NodeSet reach(long[] sources) throws Unanswered;

  long count(long[] sources) throws Unanswered;

  /** Neither list has a node twice. */
  Pairs between(long[] sources, long[] targets) throws Unanswered;

  Optional<Route> path(long source, long target) throws Unanswered;
}

package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Pairs;
import java.util.Optional;

/** Answers questions about one {@link PathPattern}. Nodes are Neo4j's node ids. */
interface Evaluator {
  boolean reachable(long source, long target) throws CannotAnswerException;

  boolean[] pairs(long[] sources, long[] targets) throws CannotAnswerException;

  /** The caller may change the result. */
  NodeSet reach(long[] sources) throws CannotAnswerException;

  default long count(long[] sources) throws CannotAnswerException {
    return reach(sources).size();
  }

  /** Neither list may have duplicates. */
  Pairs between(long[] sources, long[] targets) throws CannotAnswerException;

  Optional<IdPath> path(long source, long target) throws CannotAnswerException;
}

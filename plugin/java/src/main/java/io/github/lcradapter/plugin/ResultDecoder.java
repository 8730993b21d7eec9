package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.Edges;
import io.github.lcradapter.v1.PathsResponse;
import io.github.lcradapter.v1.SubgraphResponse;
import io.github.lcradapter.v1.TreeResponse;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** Turns the messages R of one answer into results T, and rejects lists that do not fit. */
interface ResultDecoder<R, T> {
  /** Adds the results that the message completes, and returns its summary or null. */
  io.github.lcradapter.v1.Summary decode(R message, List<T> results) throws SidecarException;

  /** Decodes the nodes of a tree. */
  final class Tree implements ResultDecoder<TreeResponse, Visit> {
    @Override
    public io.github.lcradapter.v1.Summary decode(TreeResponse message, List<Visit> results)
        throws SidecarException {
      int size = message.getNodesCount();
      requireLengths(
          size, message.getDepthsCount(), message.getPreviousCount(), message.getLabelsCount());
      for (int i = 0; i < size; i++) {
        String node = message.getNodes(i);
        long depth = message.getDepths(i);
        results.add(
            depth == 0
                ? new Visit(node, 0, null, null)
                : new Visit(node, depth, message.getPrevious(i), message.getLabels(i)));
      }
      return message.hasSummary() ? message.getSummary() : null;
    }
  }

  /** Decodes the edges of a subgraph. */
  final class Subgraph implements ResultDecoder<SubgraphResponse, NamedEdge> {
    @Override
    public io.github.lcradapter.v1.Summary decode(SubgraphResponse message, List<NamedEdge> results)
        throws SidecarException {
      addEdges(message.getEdges(), results);
      return message.hasSummary() ? message.getSummary() : null;
    }
  }

  /** Decodes paths, whose edges may go on in later messages. */
  final class Paths implements ResultDecoder<PathsResponse, ShortestPath> {
    private record Head(String source, String target, long length) {}

    private final Queue<Head> heads = new ArrayDeque<>();
    private final List<NamedEdge> edges = new ArrayList<>();

    @Override
    public io.github.lcradapter.v1.Summary decode(PathsResponse message, List<ShortestPath> results)
        throws SidecarException {
      var pairs = message.getPairs();
      requireLengths(message.getLengthsCount(), pairs.getSourcesCount(), pairs.getTargetsCount());
      for (int i = 0; i < message.getLengthsCount(); i++) {
        heads.add(new Head(pairs.getSources(i), pairs.getTargets(i), message.getLengths(i)));
      }
      addEdges(message.getEdges(), edges);
      int used = 0;
      while (!heads.isEmpty()
          && Long.compareUnsigned(heads.peek().length, edges.size() - used) <= 0) {
        Head head = heads.remove();
        int end = used + (int) head.length;
        results.add(new ShortestPath(head.source, head.target, edges.subList(used, end)));
        used = end;
      }
      edges.subList(0, used).clear();
      if (heads.isEmpty() && !edges.isEmpty()) {
        throw Answers.malformed("it has edges of no path");
      }
      return message.hasSummary() ? message.getSummary() : null;
    }
  }

  private static void addEdges(Edges edges, List<NamedEdge> to) throws SidecarException {
    requireLengths(edges.getSourcesCount(), edges.getLabelsCount(), edges.getTargetsCount());
    for (int i = 0; i < edges.getSourcesCount(); i++) {
      to.add(new NamedEdge(edges.getSources(i), edges.getLabels(i), edges.getTargets(i)));
    }
  }

  private static void requireLengths(int expected, int... lengths) throws SidecarException {
    for (int length : lengths) {
      if (length != expected) {
        throw Answers.malformed("a list has " + length + " entries instead of " + expected);
      }
    }
  }
}

package io.github.lcradapter.plugin;

import java.util.List;

/** A shortest path from a source to a target, with its edges in walking order. */
public record ShortestPath(String source, String target, List<NamedEdge> edges) {
  public ShortestPath {
    edges = List.copyOf(edges);
  }
}

package io.github.lcradapter.plugin;

import java.util.List;

/**
 * Ends the results of a question by name.
 *
 * @param count how many results were delivered
 * @param truncated whether the limit kept back at least one more
 * @param version the version of the graph that answered
 * @param tier the slowest part of the engine that was needed
 * @param unknownNodes the first few of the question's nodes that the graph lacks
 * @param moreUnknownNodes whether there are more of those
 * @param unknownLabels the path's labels and classes that the graph lacks
 */
public record Summary(
    long count,
    boolean truncated,
    Version version,
    String tier,
    List<String> unknownNodes,
    boolean moreUnknownNodes,
    List<String> unknownLabels) {
  public Summary {
    unknownNodes = List.copyOf(unknownNodes);
    unknownLabels = List.copyOf(unknownLabels);
  }
}

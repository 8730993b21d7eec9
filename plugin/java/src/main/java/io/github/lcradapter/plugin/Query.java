package io.github.lcradapter.plugin;

import java.util.List;
import java.util.Objects;

/**
 * Describes the paths that a question by name is about. The path and the nodes are text in the
 * notation of the sidecar's source.
 *
 * @param path a path expression, such as {@code ex:memberOf+/ex:canRead/[ex:Document]}
 * @param maxHops the most edges that a path may have, or {@link Walk#UNBOUNDED}
 * @param avoid nodes that a path must not contain, even as its first or last node
 * @param limit the most results to deliver, or 0 for all
 */
public record Query(String path, long maxHops, List<String> avoid, long limit) {
  public Query {
    Objects.requireNonNull(path, "path");
    avoid = List.copyOf(avoid);
    if (limit < 0) {
      throw new IllegalArgumentException("the limit " + limit + " is negative");
    }
  }

  /** Asks for all results, with no hop bound and no node to avoid. */
  public Query(String path) {
    this(path, Walk.UNBOUNDED, List.of(), 0);
  }
}

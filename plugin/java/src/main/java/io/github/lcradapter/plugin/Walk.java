package io.github.lcradapter.plugin;

import java.util.List;

/**
 * Which paths count. One hop follows a forward label along its edge, or a backward label against
 * it.
 *
 * @param nonEmpty asks for at least one hop
 * @param maxHops the most hops, or negative for no bound
 * @param avoid nodes that are on no path, not even at an end
 */
public record Walk(
    Labels forward, Labels backward, boolean nonEmpty, long maxHops, List<Long> avoid) {
  public Walk {
    avoid = List.copyOf(avoid);
  }

  /** Returns the same paths, walked from their other end. */
  public Walk reverse() {
    return new Walk(backward, forward, nonEmpty, maxHops, avoid);
  }
}

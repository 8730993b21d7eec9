package io.github.lcradapter.plugin;

import java.util.List;

/**
 * Describes the paths that a question is about. One hop follows an edge with a forward label from
 * source to target, or an edge with a backward label from target to source.
 *
 * @param nonEmpty whether a path needs at least one hop
 * @param maxHops the most hops that a path may have, or negative for no bound
 * @param avoid nodes that a path must not contain, even as its first or last node
 */
public record Walk(
    Labels forward, Labels backward, boolean nonEmpty, long maxHops, List<Long> avoid) {
  /** A {@code maxHops} that sets no bound. */
  public static final long UNBOUNDED = -1;

  public Walk {
    avoid = List.copyOf(avoid);
  }

  /** Returns the same paths, walked from their other end. */
  public Walk reverse() {
    return new Walk(backward, forward, nonEmpty, maxHops, avoid);
  }

  /** Returns the same paths and the empty path. */
  public Walk withEmptyPath() {
    return new Walk(forward, backward, false, maxHops, avoid);
  }

  /** Whether a path of this length is within the hop bound. */
  public boolean allowsHops(long hops) {
    return !hasHopBound() || hops <= maxHops;
  }

  /** Whether reachability is transitive: if a reaches b and b reaches c, then a reaches c. */
  public boolean isPlainClosure() {
    return !hasHopBound();
  }

  private boolean hasHopBound() {
    return maxHops >= 0;
  }

  /** Encodes the walk for the successive messages of a {@link Request}. */
  final class Encoder {
    private final Labels.Encoder forwardLabels = forward.new Encoder();
    private final Labels.Encoder backwardLabels = backward.new Encoder();
    private int avoidSent;

    boolean hasNext() {
      return avoidSent < avoid.size() || forwardLabels.hasNext() || backwardLabels.hasNext();
    }

    /** Returns the next part of each list. The other fields are the same in every part. */
    io.github.lcradapter.v1.Walk next() {
      var part = io.github.lcradapter.v1.Walk.newBuilder().setNonEmpty(nonEmpty);
      part.setForward(forwardLabels.next()).setBackward(backwardLabels.next());
      if (hasHopBound()) {
        part.setMaxHops(maxHops);
      }
      while (avoidSent < avoid.size() && part.getAvoidCount() < Request.NODES_PER_PART) {
        part.addAvoid(NodeSet.requireNode(avoid.get(avoidSent++)));
      }
      return part.build();
    }
  }
}

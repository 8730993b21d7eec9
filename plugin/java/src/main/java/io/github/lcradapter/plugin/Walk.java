package io.github.lcradapter.plugin;

import java.util.List;
import java.util.Objects;

/**
 * Describes the paths that a question is about. One hop follows an edge with a forward label from
 * source to target, or an edge with a backward label from target to source.
 *
 * @param nonEmpty whether a path needs at least one hop
 * @param maxHops the most hops that a path may have, or negative for no bound
 * @param avoid nodes that a path must not contain, even as its first or last node
 * @param expression unless null, takes the place of the labels and of {@code nonEmpty}
 */
public record Walk(
    Labels forward,
    Labels backward,
    boolean nonEmpty,
    long maxHops,
    List<Long> avoid,
    Expression expression) {
  /** A {@code maxHops} that sets no bound. */
  public static final long UNBOUNDED = -1;

  public Walk {
    avoid = List.copyOf(avoid);
  }

  /** The paths of any number of hops with these labels. */
  public Walk(Labels forward, Labels backward, boolean nonEmpty, long maxHops, List<Long> avoid) {
    this(forward, backward, nonEmpty, maxHops, avoid, null);
  }

  /**
   * The paths that match an expression. A sidecar that is too old for expressions fails the
   * question with {@code NOT_COVERED}.
   */
  public Walk(Expression expression, long maxHops, List<Long> avoid) {
    this(Labels.NONE, Labels.NONE, false, maxHops, avoid, Objects.requireNonNull(expression));
  }

  /** Returns the same paths, walked from their other end. */
  public Walk reverse() {
    return expression == null
        ? new Walk(backward, forward, nonEmpty, maxHops, avoid)
        : new Walk(expression.reverse(), maxHops, avoid);
  }

  /** Returns the same paths and the empty path. */
  public Walk withEmptyPath() {
    return expression == null
        ? new Walk(forward, backward, false, maxHops, avoid)
        : new Walk(expression.repeat(0, 1), maxHops, avoid);
  }

  /** Whether a path of this length is within the hop bound. */
  public boolean allowsHops(long hops) {
    return !hasHopBound() || hops <= maxHops;
  }

  /** Whether reachability is sure to be transitive: if a reaches b and b reaches c, a reaches c. */
  public boolean isPlainClosure() {
    return expression == null && !hasHopBound();
  }

  private boolean hasHopBound() {
    return maxHops >= 0;
  }

  /** Encodes the walk for the successive messages of a {@link Request}. */
  final class Encoder {
    private final Labels.Encoder forwardLabels = forward.new Encoder();
    private final Labels.Encoder backwardLabels = backward.new Encoder();
    private final Expression.Encoder terms = expression == null ? null : expression.new Encoder();
    private int avoidSent;

    boolean hasNext() {
      return avoidSent < avoid.size()
          || forwardLabels.hasNext()
          || backwardLabels.hasNext()
          || terms != null && terms.hasNext();
    }

    /** Returns the next part of each list. The other fields are the same in every part. */
    io.github.lcradapter.v1.Walk next() {
      var part = io.github.lcradapter.v1.Walk.newBuilder().setNonEmpty(nonEmpty);
      part.setForward(forwardLabels.next()).setBackward(backwardLabels.next());
      if (terms != null) {
        terms.addNext(part);
      }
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
